package dev.airocbridge.cli.peer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameSearchTest {
    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final BleHost host = BleHost.open(emulator.addBoard().port());
    private final List<String> warnings = new ArrayList<>();

    private Address advertise(String name, int rssi, int intervalMs) {
        Board board = emulator.addBoard();
        board.setRssi(rssi);
        BleHost.open(board.port())
                .advertise(Advertising.builder()
                        .name(name)
                        .interval(Duration.ofMillis(intervalMs))
                        .build())
                .await();
        return board.address();
    }

    private Address find() {
        return NameSearch.find(host, "TPUT", Duration.ofSeconds(10), warnings::add);
    }

    @ParameterizedTest
    @CsvSource({"-80, -40, 30", "-40, -80, 30", "-80, -40, 1280", "-40, -80, 1280"})
    void ofTwoWithOneNameItTakesTheStrongerAndNamesBoth(int oneRssi, int otherRssi, int intervalMs) {
        Address one = advertise("TPUT", oneRssi, intervalMs);
        Address other = advertise("TPUT", otherRssi, intervalMs);
        assertThat(find()).isEqualTo(oneRssi > otherRssi ? one : other);
        assertThat(warnings)
                .singleElement()
                .asString()
                .contains(one + " at " + oneRssi + " dBm", other + " at " + otherRssi + " dBm");
    }

    @Test
    void theOnlyOneOfItsNameIsTakenSoonAndWithoutAWord() {
        Address only = advertise("TPUT", -80, 30);
        advertise("TPUT2", -40, 30);
        long start = clock.nanoTime();
        assertThat(find()).isEqualTo(only);
        assertThat(Duration.ofNanos(clock.nanoTime() - start)).isLessThan(Duration.ofMillis(400));
        assertThat(warnings).isEmpty();
    }
}
