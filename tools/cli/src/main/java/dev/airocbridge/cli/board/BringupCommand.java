package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.hci.airoc.Progress;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Pipe;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.testkit.bringup.CheckResult;
import dev.airocbridge.testkit.bringup.Checklist;
import dev.airocbridge.testkit.bringup.ChecklistReport;
import dev.airocbridge.testkit.bringup.RigReport;
import dev.airocbridge.testkit.bringup.Verdict;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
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
                    + " A second board adds packet error rate, scanning, connecting, each PHY, data and credits.",
            "Repeat --board or --port to check several boards at once."
        },
        footer = {
            "%nExamples:",
            "  airoc bringup --port emulator --peer-port emulator",
            "  airoc bringup --port /dev/ttyUSB0 --baud 1000000         A kit that stops at 1 Mbaud",
            "  airoc bringup --port /dev/ttyUSB0 --firmware patch.hcd --expect-build 291 --junit bringup.xml",
            "  airoc bringup --port COM5 --peer-port COM7 --repeat 200 --snoop night.btsnoop",
            "  airoc bringup --board left,middle,right --junit rig.xml"
        })
final class BringupCommand extends Job {
    @Mixin
    private PeerBoardMixin peers;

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

    private final Map<String, String> lastFailedStarts = new ConcurrentHashMap<>();

    @Override
    public int run() {
        List<BoardSettings> boards = controller.boards().all();
        Optional<BoardSettings> peer = peers.one(controller);
        return boards.size() == 1 ? checkOne(boards.get(0), peer) : checkSeveral(boards, peer);
    }

    private int checkOne(BoardSettings board, Optional<BoardSettings> peer) {
        Checklist checklist = checklist(controller.options(board, false, ""));
        if (peer.isPresent()) {
            checklist = checklist.withPeer(controller.options(peer.get(), false, "-peer"));
        }
        clearJunit();
        ChecklistReport report = checklist.withListener(this::show).run();
        finish(json ? report.toJson() : rounds == 1 ? report.summary() : report.toText(), report.toJunitXml());
        return exitCode("", report);
    }

    private int checkSeveral(List<BoardSettings> boards, Optional<BoardSettings> peer) {
        if (address != null || controller.boards().isTyped("address")) {
            throw usage("an address is for one board, so it cannot go with several");
        }
        Map<String, Checklist> checklists = new LinkedHashMap<>();
        for (BoardSettings board : boards) {
            String number = String.valueOf(checklists.size() + 1);
            String name = board.name()
                    .orElse(ControllerMixin.portName(board) + (ControllerMixin.isEmulator(board) ? " " + number : ""));
            String suffix = "-" + board.name().orElse(number);
            // Several downloads cannot share one progress line.
            Checklist checklist =
                    checklist(controller.options(board, false, suffix).withProgress(Progress.NONE));
            if (peer.isPresent()) {
                checklist = checklist.withPeer(controller.options(peer.get(), false, suffix + "-peer"));
            }
            if (checklists.put(name, checklist.withListener(result -> showProgress(name + ": ", result))) != null) {
                throw usage("the board " + Text.printable(name) + " is given twice");
            }
        }
        clearJunit();
        RigReport rig = Checklist.runAll(checklists);
        finish(json ? rig.toJson() : rig.toText(), rig.toJunitXml());
        int code = Exit.OK;
        for (Map.Entry<String, ChecklistReport> board : rig.boards().entrySet()) {
            code = Math.max(code, exitCode(board.getKey() + ": ", board.getValue()));
        }
        return code;
    }

    /** Empties the JUnit file, so that a bad path shows now, and no old result outlives a crash. */
    private void clearJunit() {
        if (junit != null && !Pipe.isAt(junit)) {
            try {
                Files.writeString(junit, "");
            } catch (IOException e) {
                throw new BadFileException(junit + " cannot be written. Check that its directory exists.", e);
            }
        }
    }

    private void finish(String result, String xml) {
        Thread.interrupted(); // after Ctrl-C the report is still wanted
        result.lines().forEach(out()::println);
        if (junit != null) {
            try {
                Pipe.writeFile(junit, xml.getBytes(StandardCharsets.UTF_8));
            } catch (IOException e) {
                throw new BluetoothException(junit + " could not be written: " + e.getMessage(), e);
            }
        }
    }

    private int exitCode(String prefix, ChecklistReport report) {
        if (report.ending() == ChecklistReport.Ending.UNREACHABLE) {
            err().println("airoc: " + Text.printable(prefix) + lastFailedStarts.get(prefix));
            return Exit.NO_CONTROLLER;
        }
        return report.passed() ? Exit.OK : Exit.BAD_RESULT;
    }

    private Checklist checklist(ControllerOptions board) {
        Checklist checklist = Checklist.of(board).withRounds(rounds);
        checklist = chip == null ? checklist : checklist.expectingChip(chip);
        checklist = build == null ? checklist : checklist.expectingBuild(buildNumber(build));
        checklist = address == null ? checklist : checklist.expectingAddress(address);
        checklist = bauds == null ? checklist : checklist.withBauds(bauds);
        return maxPercent == null ? checklist : checklist.withMaxErrorRate(maxPercent / 100);
    }

    /** Parses a build number. File names pad it with zeros, which must not be read as octal. */
    private int buildNumber(String text) {
        if (!text.matches("\\d{1,4}|0[xX]\\p{XDigit}{1,3}")) {
            throw usage("--expect-build takes a number such as 187 or 0187, not '" + text + "'");
        }
        return text.matches("\\d+") ? Integer.parseInt(text) : Integer.decode(text);
    }

    private void show(CheckResult result) {
        if (rounds == 1 && !json) {
            noteFailedStart("", result);
            out().println(result);
        } else {
            showProgress("", result);
        }
    }

    /**
     * Shows the progress of the checks.
     *
     * @param prefix names one of several boards
     */
    private void showProgress(String prefix, CheckResult result) {
        noteFailedStart(prefix, result);
        if (result.verdict() == Verdict.FAIL) {
            err().println(Text.printable(prefix) + "round " + result.round() + ": " + result);
        } else if ((rounds > 1 || !prefix.isEmpty()) && result.name().equals("start")) {
            err().println(Text.printable(prefix) + "round " + result.round() + " of " + rounds);
        }
    }

    private void noteFailedStart(String prefix, CheckResult result) {
        if (result.verdict() == Verdict.FAIL && List.of("start", "peer").contains(result.name())) {
            lastFailedStarts.put(prefix, result.detail());
        }
    }
}
