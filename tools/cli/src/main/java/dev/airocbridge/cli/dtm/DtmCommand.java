package dev.airocbridge.cli.dtm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.PeerBoardMixin;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.dtm.Dtm;
import dev.airocbridge.hci.dtm.ErrorRate;
import dev.airocbridge.hci.dtm.RfTest;
import dev.airocbridge.hci.dtm.TestPackets;
import dev.airocbridge.hci.dtm.TestPhy;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc dtm}, and its standard LE tests. */
@Command(
        name = "dtm",
        description = "Run RF tests: LE Direct Test Mode, and the AIROC carrier and radio tests.",
        synopsisSubcommandLabel = "TEST",
        subcommands = {
            DtmCommand.Transmit.class,
            DtmCommand.Receive.class,
            DtmCommand.Per.class,
            VendorTestCommands.CarrierTest.class,
            VendorTestCommands.ReceiveOnly.class,
            VendorTestCommands.RadioTransmit.class,
            VendorTestCommands.RadioReceive.class
        },
        footer = {
            "%nExamples:",
            "  airoc dtm tx --port /dev/ttyUSB0 --channel 19 --phy 2M",
            "  airoc dtm per --port emulator --peer-port emulator",
            "  airoc dtm carrier --port /dev/ttyUSB0 --mhz 2440 --seconds 30"
        })
final class DtmCommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** The options for an LE test's RF channel and PHY. */
    static final class Channel {
        @Option(names = "--channel", paramLabel = "N", description = "0 to 39, for 2402 MHz + 2 MHz x N. Default: 19.")
        private @Nullable Integer channel;

        @Option(names = "--mhz", paramLabel = "F", description = "The same as a frequency: even, 2402 to 2480.")
        private @Nullable Integer megahertz;

        @Option(names = "--phy", paramLabel = "PHY", description = "1M, 2M, coded-s8 or coded-s2. Default: 1M.")
        private String phy = "1M";

        TestPackets packets() {
            TestPackets packets = TestPackets.DEFAULT.withPhy(Choice.of(TestPhy.class, "--phy", phy));
            if (megahertz == null) {
                return channel == null ? packets : packets.withChannel(channel);
            }
            Require.that(channel == null, "give --channel or --mhz, not both");
            Require.that(Require.inRange("--mhz", megahertz, 2402, 2480) % 2 == 0, "LE uses even frequencies only");
            return packets.withChannel((megahertz - 2402) / 2);
        }
    }

    /** The options for the length and pattern of an LE test's packets. */
    static final class Payload {
        @Option(names = "--length", paramLabel = "N", description = "Payload bytes, 0 to 255. Default: 37.")
        private int length = TestPackets.DEFAULT.length();

        @Option(
                names = "--pattern",
                paramLabel = "P",
                description = "prbs9, prbs15, 11110000, 00001111, 10101010, 01010101, ones or zeros. Default: prbs9.")
        private String pattern = "prbs9";

        TestPackets on(Channel channel) {
            TestPackets where = channel.packets();
            return new TestPackets(
                    where.channel(), length, Choice.of(TestPackets.Pattern.class, "--pattern", pattern), where.phy());
        }
    }

    @Command(
            name = "tx",
            description = "Send LE test packets.",
            footer = {"%nExamples:", "  airoc dtm tx --port /dev/ttyUSB0 --mhz 2402 --length 255 --seconds 10"})
    static final class Transmit extends RfJob {
        @Mixin
        private Channel channel;

        @Mixin
        private Payload payload;

        @Override
        public int run() {
            TestPackets packets = payload.on(channel);
            Controller board = open();
            return holdAndReport(
                    board,
                    Dtm.transmit(board, packets),
                    "sending " + packets.length() + " bytes every "
                            + packets.interval().toNanos() / 1000 + " us " + where(packets),
                    facts(packets).put("length", packets.length()).put("pattern", Choice.label(packets.pattern())));
        }
    }

    @Command(
            name = "rx",
            description = "Count LE test packets.",
            footer = {"%nExamples:", "  airoc dtm rx --port /dev/ttyUSB0 --channel 0 --seconds 5 --min-packets 1000"})
    static final class Receive extends RfJob {
        @Mixin
        private Channel channel;

        @Option(names = "--min-packets", paramLabel = "N", description = "Exit with 1 if fewer arrive.")
        private long minPackets;

        @Override
        public int run() {
            TestPackets packets = channel.packets();
            Controller board = open();
            RfTest<Integer> test = Dtm.receive(board, packets.channel(), packets.phy());
            long start = board.timebase().nanoTime();
            announce("receiving " + where(packets));
            long received = 0;
            Duration left = time();
            // The chip's count is collected before it can wrap.
            while (hold(board, Collections.min(List.of(left, Dtm.LONGEST_COUNT)))
                    && left.compareTo(Dtm.LONGEST_COUNT) > 0) {
                received += test.stop();
                test = Dtm.receive(board, packets.channel(), packets.phy());
                left = left.minus(Dtm.LONGEST_COUNT);
            }
            received += test.stop();
            double ran = seconds(Duration.ofNanos(board.timebase().nanoTime() - start));
            report(
                    facts(packets).put("seconds", ran).put("packets", received),
                    "received %d packets in %.1f s",
                    received,
                    ran);
            if (received < minPackets) {
                err().println("airoc: that is fewer than " + minPackets + " packets");
                return Exit.BAD_RESULT;
            }
            return Exit.OK;
        }
    }

    @Command(
            name = "per",
            description = {
                "Measure the packet error rate between two boards: --peer-port sends and --port receives.",
                "The exit code is 1 if nothing arrives, or if the rate is above the limit for certain."
            },
            footer = {
                "%nExamples:",
                "  airoc dtm per --port /dev/ttyUSB0 --peer-port /dev/ttyUSB2 --seconds 10 --max-per 1",
                "  airoc dtm per --port emulator --peer-port emulator --phy 2M --json"
            })
    static final class Per extends Job {
        @Mixin
        private PeerBoardMixin peers;

        @Option(names = "--seconds", paramLabel = "S", description = "How long to send. Default: 2.")
        private double seconds = 2;

        @Option(
                names = "--max-per",
                paramLabel = "PERCENT",
                description = "The limit. Default: 30.8, as in the Bluetooth sensitivity test.")
        private double maxPercent = 30.8;

        @Mixin
        private Channel channel;

        @Mixin
        private Payload payload;

        @Mixin
        private ControllerMixin controller;

        @Override
        public int run() {
            TestPackets packets = payload.on(channel);
            Duration time = Seconds.of("--seconds", seconds);
            Require.that(time.compareTo(packets.interval()) >= 0, "--seconds is too short for a single packet");
            Require.that(maxPercent >= 0 && maxPercent <= 100, "--max-per must be from 0 to 100");
            BoardSettings sender = peers.one(controller)
                    .orElseThrow(() -> usage("--peer-port is missing: it names the board that sends"));
            ControllerOptions own = controller.options();
            boolean emulated = ControllerMixin.isEmulator(sender);
            ControllerOptions peer = controller.options(sender, false, "-peer");
            Controller receiver = controller.open(own);
            ErrorRate rate = Dtm.errorRate(controller.open(peer), receiver, packets, time);
            boolean passed = rate.received() > 0 && rate.atLeast() * 100 <= maxPercent;
            if (json) {
                print(facts(packets)
                        .put("emulated", emulated)
                        .put("sent", rate.sent())
                        .put("sent_margin", rate.margin())
                        .put("received", rate.received())
                        .put("per_percent", rate.rate() * 100)
                        .put("passed", passed));
            } else {
                out().println(rate + " " + where(packets) + (emulated ? " (emulated)" : ""));
            }
            if (!passed) {
                err().println("airoc: "
                        + (rate.received() == 0 ? "nothing arrived" : "that is above the limit of " + maxPercent + "%")
                        + ". Check the antennas and the distance, and try another channel.");
            }
            return passed ? Exit.OK : Exit.BAD_RESULT;
        }
    }

    private static String where(TestPackets packets) {
        return "at " + packets.megahertz() + " MHz on the " + phy(packets) + " PHY";
    }

    /** The PHY as the benchmark spells it: {@code 2M}, {@code coded-s8}. */
    private static String phy(TestPackets packets) {
        return Choice.label(packets.phy()).replace('m', 'M');
    }

    private static ObjectNode facts(TestPackets packets) {
        return Json.object()
                .put("channel", packets.channel())
                .put("mhz", packets.megahertz())
                .put("phy", phy(packets));
    }
}
