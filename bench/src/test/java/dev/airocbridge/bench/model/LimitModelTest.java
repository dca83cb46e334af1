package dev.airocbridge.bench.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures were worked out from the Core Specification's packet formats, apart from this model. */
class LimitModelTest {
    private static final double ROUNDING = 0.051;
    private static final Line LINE = line(3_000_000, 8, 1);

    private static Line line(int baud, int buffers, double latencyMs) {
        return new Line(baud, 10, 0, 251, buffers, latencyMs);
    }

    private static Link notifying(double intervalMs) {
        return new Link(Mode.NOTIFY, 244, 247, Radio.LE_2M, intervalMs, 251, false, false, false);
    }

    private static double air(Mode mode, Radio phy, int size, int dataLength, boolean encrypted, double intervalMs) {
        Link link = new Link(mode, size, 517, phy, intervalMs, dataLength, encrypted, false, false);
        return LimitModel.ceilings(mode == Mode.DUPLEX ? link.opposite(link, LINE) : link, LINE)
                .air();
    }

    @ParameterizedTest
    @CsvSource({
        "LE_1M, 80, 296, 2088, 2120",
        "LE_2M, 44, 152, 1048, 1064",
        "CODED_S2, 462, 894, 4478, 4542",
        "CODED_S8, 720, 2448, 16784, 17040"
    })
    void packetTimes(Radio phy, int empty, int shortest, int full, int fullEncrypted) {
        assertEquals(empty, phy.packetMicros(0, true));
        assertEquals(shortest, phy.packetMicros(27, false));
        assertEquals(full, phy.packetMicros(251, false));
        assertEquals(fullEncrypted, phy.packetMicros(251, true));
    }

    @ParameterizedTest
    @CsvSource({
        "LE_1M, 236.7, 790.9, 780.8, 802.3, 436.1",
        "LE_2M, 322.6, 1402.3, 1386.4, 1422.4, 814.7",
        "CODED_S2, 96.6, 372.5, 368.0, 377.9, 210.9",
        "CODED_S8, 46.1, 109.6, 108.1, 111.2, 57.6"
    })
    void airWithNoIdleTime(Radio phy, double small, double full, double encrypted, double two, double bothWays) {
        assertEquals(small, air(Mode.NOTIFY, phy, 20, 27, false, 0), ROUNDING);
        assertEquals(full, air(Mode.NOTIFY, phy, 244, 251, false, 0), ROUNDING);
        assertEquals(encrypted, air(Mode.NOTIFY, phy, 244, 251, true, 0), ROUNDING);
        assertEquals(two, air(Mode.NOTIFY, phy, 495, 251, false, 0), 0.2);
        assertEquals(bothWays, air(Mode.DUPLEX, phy, 244, 251, false, 0), ROUNDING);
    }

    @ParameterizedTest
    @CsvSource({"7.5, 1301.3", "15, 1301.3", "26.25, 1338.5", "28.75, 1357.9", "30, 1366.4", "50, 1366.4", "400, 1400.6"
    })
    void airByInterval(double intervalMs, double kbps) {
        assertEquals(kbps, LimitModel.ceilings(notifying(intervalMs), LINE).air(), ROUNDING);
    }

    @Test
    void matchesInfineonsPublishedPeaks() {
        assertEquals(1339, Math.round(air(Mode.NOTIFY, Radio.LE_2M, 244, 251, false, 26.25)));
        assertEquals(743.6, air(Mode.DUPLEX, Radio.LE_2M, 244, 251, false, 26.25), ROUNDING);
    }

    @ParameterizedTest
    @CsvSource({"115200, 87.8", "921600, 702.7", "1000000, 762.5", "2000000, 1525", "3000000, 2287.5"})
    void uart(int baud, double kbps) {
        Ceilings ceilings = LimitModel.ceilings(notifying(50), line(baud, 8, 1));
        assertEquals(kbps, ceilings.wire(), ROUNDING);
        assertEquals(Math.min(kbps, 1366.4), ceilings.limit(), ROUNDING);
    }

    @Test
    void aSlowLatencyTimerLeavesOneBufferLoadInEachEvent() {
        assertEquals(
                234.2,
                LimitModel.ceilings(notifying(50), line(3_000_000, 6, 16)).credits(),
                ROUNDING);
        assertEquals(
                312.3,
                LimitModel.ceilings(notifying(50), line(3_000_000, 8, 16)).credits(),
                ROUNDING);
        assertEquals(1366.4, LimitModel.ceilings(notifying(50), LINE).together(), ROUNDING);
    }

    @Test
    void withoutEventsCreditsAllowOneBufferLoadInEachRoundTrip() {
        Line line = line(0, 6, 16 - 1.392); // the round trip includes the packet's own exchange
        assertEquals(732, LimitModel.ceilings(notifying(0), line).credits(), 1);
    }

    @Test
    void aUartSlowerThanTheAirAlsoLetsEventsClose() {
        Ceilings ceilings = LimitModel.ceilings(notifying(50), line(1_000_000, 8, 1));
        assertTrue(ceilings.together() < 0.85 * ceilings.wire(), ceilings.toString());
        assertEquals(ceilings.together(), ceilings.uart());
        assertEquals(1366.4, ceilings.credits(), ROUNDING);
    }

    @Test
    void theReceiversLineCarriesAHeaderForEachPacketOnTheAir() {
        // 251 bytes arrive as ten packets, each behind 5 bytes of H4 and ACL header.
        Ceilings ceilings = LimitModel.ceilings(notifying(30).withDataLength(27), line(460_800, 6, 1));
        assertEquals(1952 / (301 * 10 / 460.8), ceilings.limit(), ROUNDING);
    }

    @ParameterizedTest
    @CsvSource({"1, 1366.4", "2, 130.1"})
    void twoBuffersFillTheAirOnlyIfEachCreditComesBackByItself(int creditBatch, double kbps) {
        Line line = new Line(0, 10, 0, 251, 2, 1, creditBatch);
        assertEquals(kbps, LimitModel.ceilings(notifying(30), line).credits(), ROUNDING);
    }

    @Test
    void packingFillsPackets() {
        // Ten values make 1 + 10 x 24 + 4 = 245 bytes: an exchange of 1368 us, 36 to an event.
        Link link = notifying(50).withValues(20, 247, true);
        assertEquals(36 * 1600 / 50.0, LimitModel.ceilings(link, LINE).air(), ROUNDING);
    }

    @Test
    void aRoundTripTakesTwoIntervals() {
        assertEquals(1952 / 15.0, air(Mode.PING, Radio.LE_2M, 244, 251, false, 7.5), ROUNDING);
    }

    @Test
    void bredrTakesWholeSlots() {
        Link link = new Link(Mode.NOTIFY, 512, 517, Radio.EDR_3M, 0, 1021, false, false, false);
        assertEquals(
                4096 / 2.5,
                LimitModel.ceilings(link, new Line(0, 10, 0, 1021, 8, 1)).air(),
                ROUNDING);
    }

    @ParameterizedTest
    @CsvSource({"251, 1, 1", "27, 8, 1", "27, 1, 4"})
    void aChannelsFrameFillsTheBuffersTenTimesAtMost(int bufferSize, int buffers, int frames) {
        Link link = notifying(30).withValues(1000, 1000, false).on(new Channel(0x80, 1024, 10));
        Traffic traffic = Traffic.of(link, new Line(3_000_000, 10, 0, bufferSize, buffers, 1), 1);
        assertEquals(2 + 1000 + 4 * frames, traffic.frameBytes());
    }
}
