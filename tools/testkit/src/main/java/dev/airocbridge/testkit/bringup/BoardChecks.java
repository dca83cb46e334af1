package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.dtm.Carrier;
import dev.airocbridge.hci.dtm.Dtm;
import dev.airocbridge.hci.dtm.TestPackets;
import dev.airocbridge.hci.dtm.TestPhy;
import dev.airocbridge.hci.dtm.TxPower;
import dev.airocbridge.hci.dtm.VendorTests;
import dev.airocbridge.hci.probe.RoundTrip;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The short checks that need one board. */
final class BoardChecks {
    private static final int RESETS = 5;
    private static final long RESET_DUE_MILLIS = 100;
    private static final int LONGEST_PDU = 251;
    private static final int SHORTEST_PDU = 27;
    private static final int SHORTEST_PDU_MICROS = 328;
    private static final int LONGEST_PDU_MICROS = 17_040;
    private static final int FEW_BUFFERS = 3;
    static final Duration ON_AIR = Duration.ofMillis(20);

    private BoardChecks() {}

    static Finding start(Controller board) {
        RoundTrip roundTrip = RoundTrip.measure(board);
        List<String> warnings = new ArrayList<>(board.warnings());
        // The identity check has the warning about the address.
        warnings.removeIf(
                warning -> warning.startsWith("the address " + board.info().address()));
        roundTrip.warning().ifPresent(warnings::add);
        String detail = String.format(
                Locale.ROOT,
                "%s%s, round trip %.2f ms",
                board.h5()
                        .map(h5 -> "H5, window " + h5.window() + (h5.crc() ? " with CRC," : " without CRC,"))
                        .orElse("H4"),
                board.isUart() ? " at " + board.line().baud() + " baud" : "",
                roundTrip.median().toNanos() / 1e6);
        return Finding.of(detail, List.of(), warnings);
    }

    static Finding reset(Controller board) {
        long slowest = 0;
        for (int i = 0; i < RESETS; i++) {
            long start = board.timebase().nanoTime();
            execute(board, Opcode.RESET);
            slowest = Math.max(slowest, (board.timebase().nanoTime() - start) / 1_000_000);
            execute(board, Opcode.READ_LOCAL_VERSION_INFORMATION); // some chips answer Reset before they are ready
        }
        return Finding.of(
                RESETS + " resets, the slowest in " + slowest + " ms",
                List.of(),
                slowest > RESET_DUE_MILLIS ? List.of("Infineon allows " + RESET_DUE_MILLIS + " ms") : List.of());
    }

    static Finding identity(Controller board, Checklist plan) {
        Identity chip = Identity.read(board);
        List<String> failures = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        if (!board.info().supportsLe()) {
            failures.add("the chip has no Bluetooth LE: its features claim BR/EDR only");
        }
        String expectedChip = plan.chip;
        if (expectedChip != null && chip.chips().stream().noneMatch(known -> known.isCalled(expectedChip))) {
            failures.add("the chip is " + chip + ", not " + expectedChip);
        }
        if (plan.build != null && plan.build != chip.build()) {
            failures.add("the build is " + chip.build() + ", not " + plan.build);
        }
        String address = chip.address().map(String::valueOf).orElse("not given");
        if (plan.address != null && !chip.address().equals(Optional.of(plan.address))) {
            failures.add("the address is " + address + ", not " + plan.address);
        }
        if (!chip.version().equals(board.info().version())
                || !chip.address().equals(Optional.of(board.info().address()))) {
            failures.add("after Reset it is " + chip + " at " + address + ", which differs from start-up");
        }
        if (chip.version().isAiroc() && chip.chips().isEmpty()) {
            warnings.add("its subversion is not in the chip table");
        }
        chip.addressWarning().ifPresent(warnings::add);
        return Finding.of(chip + ", " + address, failures, warnings);
    }

    static Finding patch(Controller board, Subject subject) {
        if (subject.firstPatch().isEmpty()) {
            return Finding.skip("no firmware was given");
        }
        PatchReport first = subject.firstPatch().get();
        Identity now = Identity.read(board);
        if (first.outcome() == PatchReport.Outcome.NOT_APPLIED) {
            return Finding.fail("the chip took the patch but still reports its ROM: " + now);
        } else if (first.whyNotSent().isPresent()) {
            return Finding.fail("the patch was not sent: " + first.whyNotSent().get());
        } else if (!now.equals(first.after())) {
            return Finding.fail("the patch made it " + first.after() + ", but now it is " + now);
        }
        PatchReport report = board.patchReport().orElse(first);
        long millis = report.phases().values().stream()
                .reduce(Duration.ZERO, Duration::plus)
                .toMillis();
        return Finding.of(
                "build " + now.build() + ", " + report.patch().payloadBytes() + " bytes at " + report.baud()
                        + " baud in " + millis + " ms",
                List.of(),
                first.outcome() == PatchReport.Outcome.UNCHANGED
                        ? List.of("it reported the same before; power the board off and on to prove the download")
                        : List.of());
    }

    /**
     * Checks the ACL buffer sizes that the controller reports. The data and credits checks show whether it really has
     * them.
     */
    static Finding buffers(Controller board) {
        ControllerInfo info = board.info();
        AclBuffers le = info.leBuffers();
        List<String> failures = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        ByteReader in = execute(board, Opcode.LE_READ_BUFFER_SIZE);
        AclBuffers again = new AclBuffers(in.u16(), in.u8());
        if (!again.equals(info.dedicatedLeBuffers())) {
            failures.add(
                    "LE Read Buffer Size gave " + describe(info.dedicatedLeBuffers()) + " and now " + describe(again));
        }
        if (info.supportsBredr() && info.bredrBuffers().isEmpty()) {
            failures.add("it claims BR/EDR but has no buffers for it");
        }
        int longest = SHORTEST_PDU;
        if (info.supports(LeFeature.DATA_PACKET_LENGTH_EXTENSION)) {
            ByteReader limits = execute(board, Opcode.LE_READ_MAXIMUM_DATA_LENGTH);
            for (String way : List.of("send", "receive")) {
                int octets = limits.u16();
                int micros = limits.u16();
                longest = Math.max(longest, octets);
                if (octets < SHORTEST_PDU
                        || octets > LONGEST_PDU
                        || micros < SHORTEST_PDU_MICROS
                        || micros > LONGEST_PDU_MICROS) {
                    failures.add(
                            "it claims to " + way + " " + octets + " bytes in " + micros + " us, which is illegal");
                } else if (micros < 4 * octets) {
                    warnings.add("it can " + way + " for only " + micros + " us, too short for " + octets + " bytes");
                }
            }
        }
        if (le.count() <= FEW_BUFFERS || le.size() < longest) {
            warnings.add("so little room will limit throughput");
        }
        return Finding.of(
                "LE " + describe(le) + (info.dedicatedLeBuffers().isEmpty() ? " (shared)" : "") + ", air packets up to "
                        + longest + " bytes",
                failures,
                warnings);
    }

    static Finding rfTest(Controller board) {
        List<String> tested = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        for (TestPhy phy : TestPhy.values()) {
            if (Dtm.supports(board, phy)) {
                TestPackets packets = TestPackets.DEFAULT.withPhy(phy);
                try (var test = Dtm.transmit(board, packets)) {
                    board.timebase().sleep(ON_AIR);
                }
                Dtm.receive(board, packets.channel(), phy).stop();
                tested.add(phy.name().substring("LE_".length()).replace('_', ' '));
            }
        }
        String detail = "transmitter and receiver tests on " + String.join(", ", tested);
        if (board.info().version().isAiroc()) {
            try {
                Carrier carrier =
                        new Carrier(2440, Carrier.Content.UNMODULATED, Carrier.Modulation.GFSK, TxPower.dbm(-4));
                VendorTests.carrier(board, carrier).stop();
                detail += ", and the carrier";
            } catch (HciException e) {
                if (e.status() != HciStatus.UNKNOWN_COMMAND) {
                    throw e;
                }
                warnings.add("the firmware has no carrier test");
            }
        }
        return Finding.of(detail, List.of(), warnings);
    }

    static ByteReader execute(Controller board, Opcode opcode, byte... parameters) {
        return new ByteReader(
                board.send(Command.of(opcode, parameters)).await().check().returnParameters());
    }

    private static String describe(AclBuffers pool) {
        return pool.count() + " x " + pool.size() + " bytes";
    }
}
