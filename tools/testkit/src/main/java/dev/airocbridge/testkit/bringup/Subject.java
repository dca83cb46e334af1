package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A board under test, over all rounds. When a check loses the controller, it is opened again for the next. */
final class Subject {
    private static final Duration RESTORE_BAUD_TIME = Duration.ofMillis(500);

    private final ControllerOptions options;
    private final List<Path> extraCaptures = new ArrayList<>();
    private @Nullable Controller controller;
    private @Nullable PatchReport firstPatch;
    private @Nullable String loss;
    private int workingBaud;
    private int round = 1;
    private int openings;

    Subject(ControllerOptions options) {
        this.options = options;
    }

    Controller start() {
        // The first patch ends download mode, and H5 takes no patch, so those cases can be repeated only with a reset.
        boolean patchOnce = firstPatch != null
                && options.reset().isEmpty()
                && (firstPatch.wasDownloadMode() || options.transport() == TransportKind.H5);
        Controller started = open(patchOnce ? options.withoutFirmware() : options.withResetFirst(true));
        if (firstPatch == null) {
            firstPatch = started.patchReport().orElse(null);
        }
        workingBaud = started.line().baud();
        return started;
    }

    Optional<PatchReport> firstPatch() {
        return Optional.ofNullable(firstPatch);
    }

    /** The controller at its working speed, unless it has not started in this round or is gone for good. */
    Optional<Controller> controller() {
        Controller last = controller;
        if (last != null && (last.closed().isDone() || last.line().baud() != workingBaud)) {
            reopen();
        }
        return Optional.ofNullable(controller);
    }

    /** Closes the controller and starts it again, so that nothing is left of what a check did to it. */
    void restart() {
        if (controller != null) {
            reopen();
        }
    }

    private void reopen() {
        reopen(options.withoutFirmware().withoutReset()); // a reset would hide a hang, and lose the patch
    }

    private void reopen(ControllerOptions how) {
        close();
        loss = null;
        try {
            open(how.withBaud(workingBaud));
        } catch (BluetoothException e) {
            loss = "the board was lost, and does not start again: " + e.getMessage();
        }
    }

    /**
     * After a failed check: if the firmware has stopped answering, this tries Reset and says what happened. A board that
     * stays silent, even after a pulse on its reset pin, is given up for the round, since each further check would only fail for the same reason.
     */
    Optional<String> examine(String who) {
        Controller last = controller;
        if (last == null) {
            return Optional.empty();
        } else if (!Hang.isHung(last)) {
            if (!last.closed().isDone() || !Hang.wasLostToSilence(last)) {
                return Optional.empty();
            }
            return Optional.of(restartsAfterSilence() ? "Reset brought " + who + " back" : pressReset(who));
        }
        // With a host attached, a Reset that is answered closes the controller.
        boolean back = Hang.endsWithReset(last) || (last.closed().isDone() && restartsAfterSilence());
        if (!back) {
            close();
        }
        return Optional.of("Since then " + who + " has answered nothing, so its firmware hangs. "
                + (back ? "Reset brought it back" : pressReset("it")));
    }

    private boolean restartsAfterSilence() {
        reopen();
        return loss().isEmpty();
    }

    /** Uses the rig's reset if there is one, so that the remaining checks can run. */
    private String pressReset(String who) {
        if (options.reset().isPresent()) {
            reopen(options.withResetFirst(true));
            return loss().map(reason -> "Neither Reset nor its reset pin brought " + who + " back: " + reason)
                    .orElse("Reset did not bring " + who + " back, but its reset pin did");
        }
        return "Reset did not bring " + who + " back: press its reset button, or power it off and on";
    }

    /**
     * Tries to return a chip that was lost at a poor speed to its first one. Its commands may well arrive, even if its
     * replies do not.
     */
    private void restoreBaud(int from) {
        ControllerOptions there = ControllerOptions.of(options.port())
                .withLine(options.line().withBaud(from))
                .withTransport(options.transport());
        try (RawController chip = RawController.open(there)) {
            byte[] home = new ByteWriter().u16(0).i32(options.line().baud()).toArray();
            chip.send(Command.of(Opcode.UPDATE_BAUD, home)).awaitDone(RESTORE_BAUD_TIME);
        } catch (ControllerException e) {
            LoggerFactory.getLogger(Checklist.class).debug("the chip stays at {} baud: {}", from, e.getMessage());
        }
    }

    /** Why the board was lost. Only the first call returns the reason. */
    Optional<String> loss() {
        String reason = loss;
        loss = null;
        return Optional.ofNullable(reason);
    }

    void endRound(boolean keepCaptures) {
        close();
        for (Path capture : keepCaptures ? List.<Path>of() : extraCaptures) {
            try {
                Files.deleteIfExists(capture);
            } catch (IOException e) {
                throw new BluetoothException("cannot remove the capture " + capture + ": " + e.getMessage(), e);
            }
        }
        extraCaptures.clear();
        loss = null;
        openings = 0;
        round++;
    }

    private Controller open(ControllerOptions now) {
        openings++;
        Controller opened = Controller.open(
                options.capture().map(this::capture).map(now::withCapture).orElse(now));
        controller = opened;
        return opened;
    }

    /** The capture file for this opening. Each opening gets a new one, so that the last one's evidence is kept. */
    private Path capture(Path first) {
        if (round == 1 && openings == 1) {
            return first;
        }
        String suffix = "-round" + round + (openings > 1 ? "-" + openings : "");
        Path file = first.resolveSibling(
                String.valueOf(first.getFileName()).replaceFirst("(?<=.)(\\.[^.]*)?$", suffix + "$1"));
        extraCaptures.add(file);
        return file;
    }

    private void close() {
        Controller last = controller;
        controller = null;
        if (last != null) {
            last.close();
            boolean lost = last.closed().isCompletedExceptionally();
            if (lost
                    && last.line().baud() != options.line().baud()
                    && last.info().version().isAiroc()) {
                restoreBaud(last.line().baud());
            }
            last.captureFailure().ifPresent(failure -> {
                throw failure;
            });
        }
    }
}
