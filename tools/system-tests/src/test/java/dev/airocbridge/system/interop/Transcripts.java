package dev.airocbridge.system.interop;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/** Attaches the output of the latest programs of a test class to its failures. */
final class Transcripts
        implements TestExecutionExceptionHandler, LifecycleMethodExecutionExceptionHandler, AfterAllCallback {
    private static final int SHOWN = 6;
    private static final List<Program> STARTED = new CopyOnWriteArrayList<>();

    static void add(Program program) {
        STARTED.add(program);
    }

    @Override
    public void handleTestExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw withOutput(failure);
    }

    @Override
    public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw withOutput(failure);
    }

    @Override
    public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw withOutput(failure);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        STARTED.clear();
    }

    private static Throwable withOutput(Throwable failure) {
        failure.addSuppressed(
                new Throwable(
                        STARTED.stream()
                                .skip(Math.max(0, STARTED.size() - SHOWN))
                                .map(Program::toString)
                                .collect(Collectors.joining("\n", "the latest programs:\n", "")),
                        null,
                        false,
                        false) {});
        return failure;
    }
}
