package dev.airocbridge.testkit.testing;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.hci.time.VirtualClock;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;

/** Emulated boards on a virtual clock. A breach of HCI fails the test. */
public abstract class Lab {
    protected static final int FAST = 3_000_000;
    protected static final int PATCH_SIZE = 3000;
    protected static final Patch PATCH = Patch.parse("test.hcd", Images.patch(PATCH_SIZE));
    protected static final int RESET = 0x0C03;
    protected static final int UPDATE_BAUD = 0xFC18;
    protected static final int WRITE_RAM = 0xFC4C;
    protected static final int LAUNCH_RAM = 0xFC4E;

    protected final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);

    protected final Board board() {
        return emulator.addBoard();
    }

    protected final Board board(UnaryOperator<BoardOptions.Builder> options) {
        return emulator.addBoard(options.apply(BoardOptions.builder()).build());
    }

    protected static ControllerOptions on(Board board) {
        return ControllerOptions.of(board.port());
    }

    protected static ControllerException failureOf(ControllerOptions options) {
        return catchThrowableOfType(ControllerException.class, () -> Controller.open(options));
    }

    protected final Duration now() {
        return Duration.ofNanos(clock.nanoTime());
    }

    @AfterEach
    final void unplug() {
        emulator.close();
    }
}
