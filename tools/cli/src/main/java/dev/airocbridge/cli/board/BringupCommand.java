package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.testkit.bringup.CheckResult;
import dev.airocbridge.testkit.bringup.Checklist;
import dev.airocbridge.testkit.bringup.ChecklistReport;
import dev.airocbridge.testkit.bringup.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc bringup}. */
@Command(
        name = "bringup",
        description = {
            "Run a pass/fail checklist for a board and its firmware.",
            "It checks reset, identity, the patch, commands, buffers, advertising, RF tests and each speed under load."
                    + " A second board adds packet error rate, scanning, connecting, each PHY, data and credits."
        },
        footer = {
            "%nExamples:",
            "  airoc bringup --port emulator --peer-port emulator",
            "  airoc bringup --port /dev/ttyUSB0 --baud 1000000         A kit that stops at 1 Mbaud",
            "  airoc bringup --port /dev/ttyUSB0 --firmware patch.hcd --expect-build 291 --junit bringup.xml",
            "  airoc bringup --port COM5 --peer-port COM7 --repeat 200 --snoop night.btsnoop"
        })
final class BringupCommand extends Job {
    @Option(names = "--peer-port", paramLabel = "PORT", description = "A second board, for the radio checks.")
    private @Nullable String peerPort;

    @Option(names = "--expect-chip", paramLabel = "CHIP", description = "Fail unless it is this chip.")
    private @Nullable String chip;

    @Option(names = "--expect-build", paramLabel = "N", description = "Fail unless the firmware has this build number.")
    private @Nullable String build;

    @Option(names = "--expect-address", paramLabel = "ADDRESS", description = "Fail unless it has this address.")
    private @Nullable Address address;

    @Option(
            names = "--check-baud",
            paramLabel = "N",
            split = ",",
            description = "The speeds that must work. Default: the usual ones up to --baud, or up to 3000000.")
    private @Nullable List<Integer> bauds;

    @Option(names = "--max-per", paramLabel = "PERCENT", description = "The packet error limit. Default: 30.8.")
    private @Nullable Double maxPercent;

    @Option(names = "--repeat", paramLabel = "N", description = "Run it all N times, to find rare failures.")
    private int rounds = 1;

    @Option(names = "--junit", paramLabel = "F.xml", description = "Also write the result as JUnit XML.")
    private @Nullable Path junit;

    @Mixin
    private ControllerMixin controller;

    private String lastFailedStart = "";

    @Override
    public int run() {
        Checklist checklist = checklist();
        if (junit != null) {
            try {
                Files.writeString(junit, ""); // so that a bad path shows now, and no old result outlives a crash
            } catch (IOException e) {
                throw new BadFileException(junit + " cannot be written. Check that its directory exists.", e);
            }
        }
        ChecklistReport report = checklist.withListener(this::show).run();
        Thread.interrupted(); // after Ctrl-C the report is still wanted
        if (json) {
            out().println(report.toJson());
        } else if (rounds == 1) {
            out().println(report.summary());
        } else {
            report.toText().lines().forEach(out()::println);
        }
        if (junit != null) {
            try {
                Files.writeString(junit, report.toJunitXml());
            } catch (IOException e) {
                throw new BluetoothException(junit + " could not be written: " + e.getMessage(), e);
            }
        }
        if (report.ending() == ChecklistReport.Ending.UNREACHABLE) {
            err().println("airoc: " + lastFailedStart);
            return Exit.NO_CONTROLLER;
        }
        return report.passed() ? Exit.OK : Exit.BAD_RESULT;
    }

    private Checklist checklist() {
        Checklist checklist = Checklist.of(controller.options()).withRounds(rounds);
        if (peerPort != null) {
            checklist = checklist.withPeer(
                    controller.peerOptions(controller.port(peerPort), ControllerMixin.isEmulator(peerPort)));
        }
        checklist = chip == null ? checklist : checklist.expectingChip(chip);
        checklist = build == null ? checklist : checklist.expectingBuild(buildNumber(build));
        checklist = address == null ? checklist : checklist.expectingAddress(address);
        checklist = bauds == null ? checklist : checklist.withBauds(bauds);
        return maxPercent == null ? checklist : checklist.withMaxErrorRate(maxPercent / 100);
    }

    /** File names pad it with zeros, which do not make it octal. */
    private int buildNumber(String text) {
        if (!text.matches("\\d{1,4}|0[xX]\\p{XDigit}{1,3}")) {
            throw usage("--expect-build takes a number such as 187 or 0187, not '" + text + "'");
        }
        return text.matches("\\d+") ? Integer.parseInt(text) : Integer.decode(text);
    }

    private void show(CheckResult result) {
        if (result.verdict() == Verdict.FAIL && List.of("start", "peer").contains(result.name())) {
            lastFailedStart = result.detail();
        }
        if (rounds == 1 && !json) {
            out().println(result);
        } else if (result.verdict() == Verdict.FAIL) {
            err().println("round " + result.round() + ": " + result);
        } else if (rounds > 1 && result.name().equals("start")) {
            err().println("round " + result.round() + " of " + rounds);
        }
    }
}
