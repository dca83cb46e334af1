package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/**
 * What an LE transmitter test sends, Core Vol 6, Part F, 4.1. Immutable.
 *
 * @param channel 0 to 39, by frequency: 2402 MHz + 2 MHz for each. These are not the link layer's channel indices
 * @param length the payload's bytes, 0 to 255; controllers without longer data packets stop at 37
 * @param pattern the payload's bits
 * @param phy the PHY
 */
public record TestPackets(int channel, int length, Pattern pattern, TestPhy phy) {
    /** 37 bytes of PRBS9 on the 1M PHY at 2440 MHz, which every LE controller can send. */
    public static final TestPackets DEFAULT = new TestPackets(19, 37, Pattern.PRBS9, TestPhy.LE_1M);

    private static final long SLOT_MICROS = 625;
    private static final int LEAST_GAP_MICROS = 249;

    /** The payloads of LE Transmitter Test. */
    public enum Pattern {
        PRBS9(0),
        REPEATED_11110000(1),
        REPEATED_10101010(2),
        PRBS15(3),
        ONES(4),
        ZEROS(5),
        REPEATED_00001111(6),
        REPEATED_01010101(7);

        final int code;

        Pattern(int code) {
            this.code = code;
        }
    }

    public TestPackets {
        Require.inRange("the channel", channel, 0, 39);
        Require.inRange("the payload's length", length, 0, 255);
    }

    public TestPackets withChannel(int newChannel) {
        return new TestPackets(newChannel, length, pattern, phy);
    }

    public TestPackets withPhy(TestPhy newPhy) {
        return new TestPackets(channel, length, pattern, newPhy);
    }

    public int megahertz() {
        return 2402 + 2 * channel;
    }

    /** The time from one packet to the next, which the specification fixes. */
    public Duration interval() {
        long slots = (phy.packetMicros(length) + LEAST_GAP_MICROS + SLOT_MICROS - 1) / SLOT_MICROS;
        return Duration.ofNanos(slots * SLOT_MICROS * 1000);
    }
}
