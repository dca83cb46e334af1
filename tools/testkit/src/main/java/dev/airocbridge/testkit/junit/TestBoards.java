package dev.airocbridge.testkit.junit;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.opentest4j.TestAbortedException;
import org.slf4j.LoggerFactory;

/** The boards of one test. Each thing is made when it is first asked for. */
final class TestBoards {
    private record Key(Class<?> type, boolean peer) {}

    private final Settings settings;
    private final ExtensionContext.Store wholeRun;
    private final Path folder;
    private final Map<Key, Object> made = new HashMap<>();
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private @Nullable Emulator emulator;

    TestBoards(Settings settings, String folderName, ExtensionContext.Store wholeRun) {
        this.wholeRun = wholeRun;
        this.settings = settings;
        this.folder = Path.of(settings.get("captures").orElse("target/airoc-captures"), folderName)
                .toAbsolutePath();
    }

    <T> T get(Class<T> type, boolean peer) {
        Key key = new Key(type, peer);
        Object thing = made.get(key);
        if (thing == null) {
            thing = make(type, peer);
            made.put(key, thing);
        }
        return type.cast(thing);
    }

    private Object make(Class<?> type, boolean peer) {
        if (type == Board.class) {
            return emulatedBoard(peer);
        } else if (type == BoardReset.class) {
            return settings.isEmulated()
                    ? get(Board.class, peer).reset()
                    : settings.board(peer)
                            .reset()
                            .orElseThrow(() ->
                                    new TestAbortedException("this test needs a way to reset the board: set airoc."
                                            + (peer ? "peer-" : "") + "reset-command"));
        } else if (type == ControllerOptions.class) {
            return patchedIfNeedBe(settings.options(port(peer), peer).withCapture(capture(peer)));
        } else if (type == Controller.class) {
            Controller controller =
                    Controller.open(get(ControllerOptions.class, peer).withResetFirst(true));
            closers.push(controller::close);
            return controller;
        }
        BleHost host = BleHost.on(get(Controller.class, peer), HostOptions.defaults());
        closers.push(host::close);
        return host;
    }

    /**
     * The options, with the patch only if it is still needed. A real board outlasts a test, and without a reset takes
     * no second patch once it is on H5 or has left download mode.
     */
    private ControllerOptions patchedIfNeedBe(ControllerOptions options) {
        if (settings.isEmulated()
                || options.firmware().isEmpty()
                || options.reset().isPresent()) {
            return options;
        }
        // Not getOrComputeIfAbsent, which would keep one failure for every later test.
        Boolean patchesAgain = wholeRun.get(options.port().name(), Boolean.class);
        if (patchesAgain == null) {
            try (Controller first = Controller.open(options)) {
                first.warnings().forEach(LoggerFactory.getLogger(BoardExtension.class)::warn);
                patchesAgain = options.transport() == TransportKind.H4
                        && !first.patchReport().orElseThrow().wasDownloadMode();
            }
            wholeRun.put(options.port().name(), patchesAgain);
        }
        return patchesAgain ? options : options.withoutFirmware();
    }

    private Port port(boolean peer) {
        if (settings.isEmulated()) {
            return get(Board.class, peer).port();
        }
        BoardSettings board = settings.board(peer);
        if (board.get("port").isEmpty()) {
            throw new TestAbortedException("this test needs a second board: set airoc.peer-port");
        }
        return board.port();
    }

    private Board emulatedBoard(boolean peer) {
        if (!settings.isEmulated()) {
            throw new TestAbortedException("this test needs an emulated board");
        }
        if (emulator == null) {
            emulator = Emulator.realTime();
            closers.push(emulator::close);
        }
        BoardOptions.Builder options =
                BoardOptions.builder().transport(settings.board(peer).transport());
        settings.get("chip", ChipModel::parse).ifPresent(options::chip);
        return emulator.addBoard(options.build());
    }

    private Path capture(boolean peer) {
        try {
            return Files.createDirectories(folder).resolve(peer ? "peer.btsnoop" : "board.btsnoop");
        } catch (IOException e) {
            throw new UncheckedIOException("cannot make " + folder + "; airoc.captures chooses another place", e);
        }
    }

    /** Closes everything, newest first, even if one fails. */
    void close() {
        if (!closers.isEmpty()) {
            try {
                closers.pop().run();
            } finally {
                close();
            }
        }
    }

    List<Path> captures() {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void deleteCaptures() {
        try {
            for (Path file : captures()) {
                Files.delete(file);
            }
            Files.deleteIfExists(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
