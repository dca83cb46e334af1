package dev.airocbridge.testkit.junit;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.host.BleHost;
import java.lang.reflect.Method;
import java.util.Set;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/**
 * Gives each JUnit 5 test its own boards, and closes them afterwards. {@link BoardTest} applies it. A test and its
 * {@code BeforeEach} and {@code AfterEach} methods may take these parameters, each also with {@link Peer}:
 *
 * <ul>
 *   <li>{@link BleHost}: a host on the started board;
 *   <li>{@link Controller}: the started board, the same one that the host has;
 *   <li>{@link ControllerOptions}: the way to the board, for a test that opens and closes it itself;
 *   <li>{@link BoardReset}: the board's reset. On a real board that has none the test is skipped;
 *   <li>{@link Board}: the emulated board, to inject faults. On real boards the test is skipped.
 * </ul>
 *
 * <p>Boards are emulated, in real time, unless the system property or JUnit parameter {@code airoc.port} names a port.
 * Then tests that need a peer are skipped unless {@code airoc.peer-port} names one too. The other settings are {@code
 * airoc.baud}, {@code airoc.init-baud}, {@code airoc.transport}, {@code airoc.flow-control}, {@code airoc.firmware},
 * {@code airoc.chip} for emulated boards, and {@code airoc.captures}. Each may also be an environment variable, such
 * as {@code AIROC_PEER_PORT}.
 *
 * <p>{@code airoc.board} and {@code airoc.peer-board} name boards of a {@link dev.airocbridge.hci.boards.BoardFile}, which
 * {@code airoc.boards-file} may name. Each key of that file is a setting too, such as {@code airoc.reset-command}. A
 * board that has a reset is restarted by it before a test is given its controller or host.
 *
 * <p>The parameters are safe for any thread, and last until the test's {@code AfterEach} methods have run.
 *
 * <p>A test that fails, or breaks the rules of HCI on an emulated board, leaves btsnoop captures under {@code
 * airoc.captures}, by default {@code target/airoc-captures}. They hold the keys of encrypted links.
 */
public final class BoardExtension
        implements ParameterResolver,
                BeforeEachCallback,
                AfterEachCallback,
                TestExecutionExceptionHandler,
                LifecycleMethodExecutionExceptionHandler {
    private static final ExtensionContext.Namespace NAMESPACE = ExtensionContext.Namespace.create(BoardExtension.class);
    private static final Set<Class<?>> TYPES =
            Set.of(BleHost.class, Controller.class, ControllerOptions.class, BoardReset.class, Board.class);

    /** Makes the extension. JUnit calls this. */
    public BoardExtension() {}

    @Override
    public void beforeEach(ExtensionContext context) {
        Settings settings = new Settings(context::getConfigurationParameter, System::getenv);
        context.getStore(NAMESPACE)
                .put(
                        TestBoards.class,
                        new TestBoards(
                                settings, folderName(context), context.getRoot().getStore(NAMESPACE)));
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return TYPES.contains(parameter.getParameter().getType());
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        TestBoards boards = context.getStore(NAMESPACE).get(TestBoards.class, TestBoards.class);
        if (boards == null) {
            throw new ParameterResolutionException(
                    "each test has its own boards, so only a test and its BeforeEach and AfterEach methods can take one");
        }
        return boards.get(parameter.getParameter().getType(), parameter.isAnnotated(Peer.class));
    }

    @Override
    public void handleTestExecutionException(ExtensionContext context, Throwable thrown) throws Throwable {
        throw unwrapSkip(thrown);
    }

    @Override
    public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable thrown) throws Throwable {
        throw unwrapSkip(thrown);
    }

    @Override
    public void handleAfterEachMethodExecutionException(ExtensionContext context, Throwable thrown) throws Throwable {
        throw unwrapSkip(thrown);
    }

    /** Unwraps a skip, since JUnit turns whatever a parameter resolver throws into a failure. */
    private static Throwable unwrapSkip(Throwable thrown) {
        return thrown instanceof ParameterResolutionException && thrown.getCause() instanceof TestAbortedException skip
                ? skip
                : thrown;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        TestBoards boards = context.getStore(NAMESPACE).remove(TestBoards.class, TestBoards.class);
        if (boards == null) {
            return;
        }
        boolean failed = true;
        try {
            boards.close();
            failed = context.getExecutionException()
                    .filter(thrown -> !(thrown instanceof TestAbortedException))
                    .isPresent();
        } finally {
            if (failed) {
                boards.captures().forEach(file -> {
                    context.publishReportEntry("capture", file.toString());
                    System.err.println("the capture of " + context.getDisplayName() + " is kept in " + file);
                });
            } else {
                boards.deleteCaptures();
            }
        }
    }

    /**
     * The name of the test's capture folder. Runs of a repeated or parameterized test, and overloads, differ only in
     * their unique ids.
     */
    private static String folderName(ExtensionContext context) {
        return context.getRequiredTestClass().getSimpleName() + "."
                + context.getTestMethod().map(Method::getName).orElse("test") + "-"
                + Integer.toHexString(context.getUniqueId().hashCode());
    }
}
