package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AirTimeTest extends Rig {
    private RawHost central;
    private RawHost peripheral;

    private void link(BoardOptions.Builder options, int interval, int phyMask, int phyOptions) {
        central = host(options.codedPhy(true));
        peripheral = host(options);
        central.ok(0x2024, "FB 00 90 42");
        peripheral.ok(0x2024, "FB 00 90 42");
        connect(central, peripheral, interval);
        central.ok(0x2032, HANDLE + " 00 0%d 0%d 0%d 00".formatted(phyMask, phyMask, phyOptions));
        central.expect("04 3E 06 0C 00");
    }

    /** Of 244-byte values, each of which fills a packet, over 100 intervals. */
    private double kbps(Stream stream, int interval) {
        Duration span = Duration.ofNanos(interval * 1_250_000L * 100);
        clock.sleep(span.dividedBy(10));
        long before = stream.receivedBytes;
        clock.sleep(span);
        return (stream.receivedBytes - before) / 251.0 * 244 * 8 / span.toMillis();
    }

    @ParameterizedTest
    @CsvSource({
        "6, 2, 0, 1301.3",
        "21, 2, 0, 1338.5",
        "23, 2, 0, 1357.9",
        "40, 2, 0, 1366.4",
        "320, 2, 0, 1400.6",
        "40, 1, 0, 780.8",
        "40, 4, 1, 351.4",
        "40, 4, 2, 78.1"
    })
    void goodputIsThatOfWholeExchanges(int interval, int phy, int options, double expected) {
        link(BoardOptions.builder(), interval, phy, options);
        assertThat(kbps(new Stream(peripheral, 0x40, central, 251, 6), interval))
                .isCloseTo(expected, within(0.1));
    }

    @Test
    void bothWaysMatchesInfineonsFigure() {
        link(BoardOptions.builder(), 21, 2, 0);
        new Stream(central, 0x40, peripheral, 251, 6);
        assertThat(kbps(new Stream(peripheral, 0x40, central, 251, 6), 21)).isCloseTo(743.6, within(0.1));
    }

    @Test
    void theMicCostsAirTime() {
        link(BoardOptions.builder(), 320, 2, 0);
        central.ok(0x2019, HANDLE + " 00".repeat(26));
        peripheral.expect("04 3E 0D 05");
        peripheral.ok(0x201A, HANDLE + " 00".repeat(16));
        central.expect("04 08 04 00");
        assertThat(kbps(new Stream(peripheral, 0x40, central, 251, 6), 320)).isCloseTo(284 * 1952 / 400.0, within(0.1));
    }

    @ParameterizedTest
    @CsvSource({"6, 234.2", "8, 312.3"})
    void aSlowUsbTimerLetsOneBufferLoadThroughAnEvent(int buffers, double expected) {
        link(BoardOptions.builder().usbLatency(Duration.ofMillis(16)).aclCount(buffers), 40, 2, 0);
        assertThat(kbps(new Stream(peripheral, 0x40, central, 251, buffers), 40))
                .isCloseTo(expected, within(0.1));
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aSlowUartOnEitherSideIsTheLimit(boolean sender) {
        link(BoardOptions.builder(), 40, 2, 0);
        (sender ? peripheral : central).switchTo(115_200);
        assertThat(kbps(new Stream(peripheral, 0x40, central, 251, 6), 40)).isCloseTo(87.8, within(0.5));
    }

    @Test
    void aHostThatStopsReadingHoldsTheSenderBackAndLosesNothing() {
        link(BoardOptions.builder(), 40, 2, 0);
        Stream stream = new Stream(peripheral, 0x40, central, 251, 6);
        central.reading = false;
        sleep(10_000);
        assertThat(stream.sent).isLessThan(100);
        central.reading = true;
        central.read();
        sleep(1000);
        assertThat(stream.received).isGreaterThan(600);
    }

    @Test
    void twoLinksShareTheRadioEvenly() {
        link(BoardOptions.builder().aclCount(12), 40, 1, 0);
        RawHost third = host();
        connect(central, third, 40);
        Stream first = new Stream(central, 0x40, peripheral, 251, 6);
        Stream second = new Stream(central, 0x41, third, 251, 6);
        sleep(10_000);
        assertThat(first.received + second.received).isBetween(3900, 10_000_000 / 2468);
        assertThat(first.received).isCloseTo(second.received, within(200));
    }

    /** Holds the emulator up at one in 50 of its looks at the clock, and returns the rate by the wall clock. */
    private double kbpsWhenHeldUp(int mostMillis) {
        link(BoardOptions.builder(), 40, 2, 0);
        Stream stream = new Stream(peripheral, 0x40, central, 251, 6);
        SplittableRandom random = new SplittableRandom(mostMillis);
        long[] total = {0};
        stolen = () -> total[0] +=
                !peripheral.writing && random.nextInt(50) == 0 ? random.nextLong(mostMillis * 1_000_000L) : 0;
        long start = clock.nanoTime();
        LongSupplier elapsed =
                () -> clock.nanoTime() + total[0] - start - emulator.lag().toNanos();
        clock.runUntil(() -> stream.received >= 7000, Duration.ofSeconds(20));
        stolen = () -> total[0];
        sleep(2); // a hold-up at the very last look is written off only at the next
        return stream.received * 244 * 8e6 / elapsed.getAsLong();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8, 100, 2000})
    void theHostIsNotChargedWhenTheEmulatorIsHeldUp(int mostMillis) {
        assertThat(kbpsWhenHeldUp(mostMillis)).isCloseTo(1366.4, within(14.0));
    }

    @Test
    void aLongStandstillIsReportedAndExcusesAHostThatGaveUp() {
        RawHost host = host();
        host.send(0x1009, "");
        stolen = () -> 2_000_000_000L;
        long start = clock.nanoTime();
        host.ok(0x1001, "");
        assertThat(clock.nanoTime() - start).isLessThan(30_000_000);
        assertThat(emulator.lag()).isBetween(Duration.ofMillis(1970), Duration.ofMillis(2000));
    }

    @Test
    void theModelGoesOnAtOnceWhereverALongStandstillHitsIt() {
        link(BoardOptions.builder(), 6, 2, 0);
        long[] total = {0};
        for (int look = 0; look < 40; look++) {
            int[] left = {look};
            stolen = () -> total[0] += left[0]-- == 0 ? 2_000_000_000L : 0;
            long start = clock.nanoTime();
            peripheral.write("02 40 00 FB 00" + " 00".repeat(251) + "02 40 00 FB 00" + " 11".repeat(251));
            central.expect("02 40 20 FB 00 11");
            central.ok(0x1009, "");
            assertThat(clock.nanoTime() - start).as("held up at look %d", look).isLessThan(100_000_000);
        }
    }

    @Test
    void unpacedBoardsOutrunAnyRadio() {
        link(BoardOptions.builder().unpaced(true), 40, 1, 0);
        Stream stream = new Stream(peripheral, 0x40, central, 251, 6);
        sleep(100);
        assertThat(stream.received).isGreaterThan(50_000);
    }
}
