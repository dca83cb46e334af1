package dev.airocbridge.cli.event;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EventLogTest {
    private final CompletableFuture<Void> reading = new CompletableFuture<>();
    private final List<String> warnings = new ArrayList<>();
    private final StringWriter shown = new StringWriter() {
        @Override
        public void write(String text, int offset, int length) {
            reading.join();
            super.write(text, offset, length);
        }
    };
    private final EventLog log = new EventLog(new PrintWriter(shown), true, warnings::add);

    @Test
    void readyComesFirstAndTextStaysOnItsLine() {
        reading.complete(null);
        log.add(Events.named("device").put("name", "\u001b[2J\n\u007f\u202e"));
        log.start(Events.named("ready"), null);
        log.close();
        assertThat(shown.toString().lines())
                .containsExactly(
                        "{\"event\":\"ready\"}", "{\"event\":\"device\",\"name\":\"\\u001B[2J\\n\\u007F\\u202E\"}");
        assertThat(warnings).isEmpty();
    }

    @Test
    void whatASlowReaderMissesIsCountedInItsPlace() {
        log.start(Events.named("ready"), null);
        IntStream.range(0, 10_000).forEach(number -> log.offer(number + " " + "x".repeat(1000)));
        reading.complete(null);
        log.put("a reply");
        log.close();
        List<String> lines = shown.toString().lines().toList();
        int kept = lines.size() - 3;
        assertThat(kept).isBetween(8000, 8400);
        assertThat(lines.get(kept)).startsWith((kept - 1) + " x");
        assertThat(lines).endsWith("{\"event\":\"dropped\",\"count\":" + (10_000 - kept) + "}", "a reply");
        assertThat(warnings).singleElement().asString().startsWith((10_000 - kept) + " events were not shown");
    }

    @Test
    void ctrlCDoesNotWaitForAReaderThatHasStopped() {
        log.start(Events.named("ready"), null);
        IntStream.range(0, 7).forEach(number -> log.offer("event"));
        Thread.currentThread().interrupt();
        log.close();
        reading.complete(null);
        assertThat(log.dropped()).isEqualTo(7);
    }
}
