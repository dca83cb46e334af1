package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/**
 * LE Direct Test Mode over HCI, Core Vol 6, Part F, for any vendor's controller. The controller must be idle. The
 * methods block, so they are for any thread but the stack's, and throw {@link HciException} if the controller refuses.
 */
public final class Dtm {
    /**
     * The longest time for which a receiver's count is sure not to wrap. It has 16 bits, which the shortest packets
     * fill in 41 s.
     */
    public static final Duration LONGEST_COUNT = Duration.ofSeconds(40);

    private static final Duration ROUND = Duration.ofSeconds(30);
    private static final int STANDARD_MODULATION_INDEX = 0;

    private Dtm() {}

    /** Whether the controller claims the PHY, and the commands that test it. */
    public static boolean supports(Controller controller, TestPhy phy) {
        var info = controller.info();
        if (phy == TestPhy.LE_1M) {
            return info.supportsLe();
        }
        return info.supports(phy == TestPhy.LE_2M ? LeFeature.LE_2M_PHY : LeFeature.LE_CODED_PHY)
                && info.supports(Opcode.LE_TRANSMITTER_TEST_V2)
                && info.supports(Opcode.LE_RECEIVER_TEST_V2);
    }

    /** Starts sending. The result is 0 by the specification, but some controllers give the packets sent. */
    public static RfTest<Integer> transmit(Controller controller, TestPackets packets) {
        requirePhy(controller, packets.phy());
        ByteWriter out =
                new ByteWriter().u8(packets.channel()).u8(packets.length()).u8(packets.pattern().code);
        return start(
                controller,
                packets.phy() == TestPhy.LE_1M
                        ? Command.of(Opcode.LE_TRANSMITTER_TEST_V1, out.toArray())
                        : Command.of(
                                Opcode.LE_TRANSMITTER_TEST_V2,
                                out.u8(packets.phy().transmitterCode()).toArray()));
    }

    /** Starts receiving. The result is the packets with a good CRC, and may wrap after {@link #LONGEST_COUNT}. */
    public static RfTest<Integer> receive(Controller controller, int channel, TestPhy phy) {
        requirePhy(controller, phy);
        ByteWriter out = new ByteWriter().u8(Require.inRange("the channel", channel, 0, 39));
        return start(
                controller,
                phy == TestPhy.LE_1M
                        ? Command.of(Opcode.LE_RECEIVER_TEST_V1, out.toArray())
                        : Command.of(
                                Opcode.LE_RECEIVER_TEST_V2,
                                out.u8(phy.receiverCode())
                                        .u8(STANDARD_MODULATION_INDEX)
                                        .toArray()));
    }

    /** Has one controller send for a time, and counts what the other receives. */
    public static ErrorRate errorRate(Controller transmitter, Controller receiver, TestPackets packets, Duration time) {
        Require.that(time.compareTo(packets.interval()) >= 0, "the time is too short for a single packet");
        ErrorRate sum = new ErrorRate(0, 0, 0);
        for (Duration left = time; left.compareTo(Duration.ZERO) > 0; left = left.minus(ROUND)) {
            ErrorRate part = round(transmitter, receiver, packets, left.compareTo(ROUND) < 0 ? left : ROUND);
            sum = new ErrorRate(
                    sum.sent() + part.sent(), sum.received() + part.received(), sum.margin() + part.margin());
        }
        return sum;
    }

    /**
     * Measures for up to 30 s. The chip acts somewhere between a command and its reply, which bounds the number of
     * packets sent.
     */
    private static ErrorRate round(Controller transmitter, Controller receiver, TestPackets packets, Duration time) {
        Timebase clock = transmitter.timebase();
        try (RfTest<Integer> reception = receive(receiver, packets.channel(), packets.phy())) {
            long startAsked = clock.nanoTime();
            try (RfTest<Integer> transmission = transmit(transmitter, packets)) {
                long started = clock.nanoTime();
                clock.sleep(time);
                long endAsked = clock.nanoTime();
                int reported = transmission.stop();
                long ended = clock.nanoTime();
                int received = reception.stop();
                long interval = packets.interval().toNanos();
                long least = (endAsked - started) / interval;
                long most = (ended - startAsked) / interval + 1;
                // A count that the transmitter gives is taken only if it can be true.
                if (reported > 0 && reported >= received && reported <= most && reported >= least / 2) {
                    return new ErrorRate(reported, received, 0);
                }
                least = Math.max(least, received);
                most = Math.max(most, least);
                return new ErrorRate((least + most) / 2, received, (most - least + 1) / 2);
            }
        }
    }

    private static RfTest<Integer> start(Controller controller, Command command) {
        controller.send(command).await().check();
        return new RfTest<>(
                controller.timebase(),
                () -> new ByteReader(controller
                                .send(Command.of(Opcode.LE_TEST_END))
                                .await()
                                .check()
                                .returnParameters())
                        .u16());
    }

    private static void requirePhy(Controller controller, TestPhy phy) {
        controller.info().requireLe();
        if (!supports(controller, phy)) {
            throw new BluetoothException(controller.options().port().name() + " cannot test the " + phy
                    + " PHY: its features or commands lack it. 'airoc probe' lists the features.");
        }
    }
}
