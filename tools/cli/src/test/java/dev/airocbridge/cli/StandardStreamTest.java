package dev.airocbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.common.StandardStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class StandardStreamTest {
    private static final String LINE = "x".repeat(999) + "\n";
    private static final int LINES = 3000;

    private final CompletableFuture<Boolean> reading = new CompletableFuture<>();
    private final ByteArrayOutputStream pipe = new ByteArrayOutputStream() {
        @Override
        @SuppressWarnings("UnsynchronizedOverridesSynchronized")
        public void write(byte[] bytes, int offset, int length) {
            reading.join();
            super.write(bytes, offset, length);
        }
    };

    private static void flood(PrintWriter out) {
        for (int i = 0; i < LINES; i++) {
            out.print(LINE);
            out.flush();
        }
    }

    @Test
    void messagesThatAreNotReadAreDroppedWholeAndCounted() {
        try (StandardStream messages = StandardStream.forMessages(pipe, UTF_8)) {
            flood(messages.printer(messages));
            reading.complete(true);
            long lost = messages.finish();

            String kept = LINE.repeat((int) (LINES - lost / LINE.length()));
            assertThat(lost).isPositive();
            assertThat(pipe.toString(UTF_8))
                    .startsWith(kept)
                    .contains("warning: " + lost + " bytes of messages are missing");
        }
    }

    @Test
    void resultsWaitForTheirReaderAndLetOtherThreadsPass() {
        try (StandardStream messages = StandardStream.forMessages(new ByteArrayOutputStream(), UTF_8);
                StandardStream results = StandardStream.forResults(pipe, UTF_8, messages)) {
            PrintWriter out = results.printer(new WrappingWriter(results.printer(results), () -> 2000));
            Thread command = Thread.currentThread();
            new Thread(() -> {
                        while (command.getState() != Thread.State.TIMED_WAITING) {
                            LockSupport.parkNanos(1_000_000);
                        }
                        out.print("!\n");
                        out.flush();
                        reading.complete(true);
                    })
                    .start();
            flood(out);

            assertThat(results.finish()).isZero();
            assertThat(pipe.toString(UTF_8).replace("!\n", "")).isEqualTo(LINE.repeat(LINES));
        }
    }
}
