package dev.airocbridge.cli.dtm;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.dtm.Carrier;
import dev.airocbridge.hci.dtm.RadioPackets;
import dev.airocbridge.hci.dtm.RadioStatistics;
import dev.airocbridge.hci.dtm.RfTest;
import dev.airocbridge.hci.dtm.TxPower;
import dev.airocbridge.hci.dtm.VendorTests;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The AIROC tests of {@code airoc dtm}. */
final class VendorTestCommands {
    private VendorTestCommands() {}

    static final class Frequency {
        @Option(names = "--mhz", paramLabel = "F", description = "2402 to 2480. Default: 2440.")
        private int megahertz = 2440;

        int megahertz() {
            return Require.inRange("--mhz", megahertz, 2402, 2480);
        }
    }

    static final class Power {
        @Option(names = "--dbm", paramLabel = "N", description = "The transmit power. Default: 0.")
        private @Nullable Integer dbm;

        @Option(
                names = "--power-index",
                paramLabel = "N",
                description = "An entry of the firmware's power table instead; 0 is the strongest.")
        private @Nullable Integer index;

        TxPower power() {
            Require.that(dbm == null || index == null, "give --dbm or --power-index, not both");
            return index != null ? TxPower.tableIndex(index) : TxPower.dbm(dbm == null ? 0 : dbm);
        }
    }

    static final class Packets {
        @Option(
                names = "--packet",
                paramLabel = "TYPE",
                description = "DM1, DH1, DM3, DH3, DM5, DH5, or 2-DH1 to 3-DH5. Default: DH1.")
        private String type = "DH1";

        @Option(names = "--length", paramLabel = "N", description = "Payload bytes. Default: all that the type holds.")
        private @Nullable Integer length;

        @Option(
                names = "--pattern",
                paramLabel = "P",
                description = "prbs9, 11110000, 10101010, ones or zeros. Default: prbs9.")
        private String pattern = "prbs9";

        RadioPackets packets() {
            RadioPackets.Type chosen = Choice.of(RadioPackets.Type.class, "--packet", type);
            return new RadioPackets(
                    chosen,
                    length == null ? chosen.maxLength() : length,
                    Choice.of(RadioPackets.Pattern.class, "--pattern", pattern));
        }
    }

    @Command(
            name = "carrier",
            description = "Send a continuous carrier (AIROC).",
            footer = {"%nExamples:", "  airoc dtm carrier --port /dev/ttyUSB0 --mhz 2480 --dbm 4 --content prbs9"})
    static final class CarrierTest extends RfJob {
        @Mixin
        private Frequency frequency;

        @Mixin
        private Power power;

        @Option(
                names = "--content",
                paramLabel = "C",
                description = "unmodulated, prbs9, prbs15, zeros, ones or incrementing. Default: unmodulated.")
        private String content = "unmodulated";

        @Option(names = "--modulation", paramLabel = "M", description = "gfsk, qpsk, 8psk or le. Default: gfsk.")
        private String modulation = "gfsk";

        @Override
        public int run() {
            Carrier carrier = new Carrier(
                    frequency.megahertz(),
                    Choice.of(Carrier.Content.class, "--content", content),
                    Choice.of(Carrier.Modulation.class, "--modulation", modulation),
                    power.power());
            Controller board = open();
            return holdAndReport(
                    board,
                    VendorTests.carrier(board, carrier),
                    "sending a carrier at " + carrier.megahertz() + " MHz, " + carrier.power(),
                    Json.object().put("mhz", carrier.megahertz()));
        }
    }

    @Command(
            name = "receive-only",
            description = "Keep the receiver on at one frequency (AIROC).",
            footer = {"%nExamples:", "  airoc dtm receive-only --port /dev/ttyUSB0 --mhz 2402 --seconds 60"})
    static final class ReceiveOnly extends RfJob {
        @Mixin
        private Frequency frequency;

        @Override
        public int run() {
            int megahertz = frequency.megahertz();
            Controller board = open();
            return holdAndReport(
                    board,
                    VendorTests.receiveOnly(board, megahertz),
                    "the receiver is on at " + megahertz + " MHz",
                    Json.object().put("mhz", megahertz));
        }
    }

    @Command(
            name = "radio-tx",
            description = "Send BR/EDR test packets (AIROC).",
            footer = {"%nExamples:", "  airoc dtm radio-tx --port /dev/ttyUSB0 --packet 2-DH5 --hop"})
    static final class RadioTransmit extends RfJob {
        @Mixin
        private Frequency frequency;

        @Option(names = "--hop", description = "Hop over all 79 channels, in place of --mhz.")
        private boolean hop;

        @Mixin
        private Packets packets;

        @Mixin
        private Power power;

        @Override
        public int run() {
            OptionalInt megahertz = hop ? OptionalInt.empty() : OptionalInt.of(frequency.megahertz());
            RadioPackets sent = packets.packets();
            TxPower level = power.power();
            Controller board = open();
            ObjectNode facts =
                    Json.object().put("address", board.info().address().toString());
            megahertz.ifPresent(fixed -> facts.put("mhz", fixed));
            return holdAndReport(
                    board,
                    VendorTests.transmit(board, megahertz, sent, level),
                    "sending as " + board.info().address()
                            + (hop ? ", hopping" : " at " + megahertz.getAsInt() + " MHz"),
                    facts);
        }
    }

    @Command(
            name = "radio-rx",
            description = "Receive another board's radio-tx, with the chip's statistics each second (AIROC).",
            footer = {
                "%nThe sender must not hop, and needs the same --mhz, --packet, --length and --pattern.",
                "%nExamples:",
                "  airoc dtm radio-tx --port /dev/ttyUSB0 --address 20:81:9A:10:00:01",
                "  airoc dtm radio-rx --port /dev/ttyUSB2 --peer 20:81:9A:10:00:01 --seconds 10"
            })
    static final class RadioReceive extends RfJob {
        /** One day of reports, at one a second. */
        private static final int MOST_REPORTS = 86_400;

        @Option(names = "--peer", paramLabel = "ADDRESS", required = true, description = "The transmitter's address.")
        private Address peer;

        @Mixin
        private Frequency frequency;

        @Mixin
        private Packets packets;

        @Override
        public int run() {
            int megahertz = frequency.megahertz();
            RadioPackets expected = packets.packets();
            Controller board = open();
            BlockingQueue<RadioStatistics> reports = new LinkedBlockingQueue<>(MOST_REPORTS);
            RfTest<Duration> test = VendorTests.receive(board, peer, megahertz, expected, report -> {
                if (!json) {
                    out().println(describe(report));
                } else if (reports.offer(report) && reports.remainingCapacity() == 0) {
                    warn("--json holds the first " + MOST_REPORTS + " reports only");
                }
            });
            announce("receiving from " + peer + " at " + megahertz + " MHz");
            hold(board, time());
            double ran = seconds(test.stop());
            ObjectNode facts = Json.object().put("mhz", megahertz).put("seconds", ran);
            ArrayNode list = facts.putArray("reports");
            reports.forEach(report -> add(list, report));
            return report(facts, "stopped after %.1f s", ran);
        }

        private static String describe(RadioStatistics report) {
            return String.format(
                    Locale.ROOT,
                    "%d of %d packets good, %d CRC errors, %d header errors, %d sync timeouts; %d of %d bits wrong",
                    report.goodPackets(),
                    report.packets(),
                    report.crcErrors(),
                    report.headerErrors(),
                    report.syncTimeouts(),
                    report.badBits(),
                    report.bits());
        }

        private static void add(ArrayNode list, RadioStatistics report) {
            list.addObject()
                    .put("packets", report.packets())
                    .put("good_packets", report.goodPackets())
                    .put("crc_errors", report.crcErrors())
                    .put("header_errors", report.headerErrors())
                    .put("sync_timeouts", report.syncTimeouts())
                    .put("bits", report.bits())
                    .put("good_bits", report.goodBits())
                    .put("bad_bits", report.badBits());
        }
    }
}
