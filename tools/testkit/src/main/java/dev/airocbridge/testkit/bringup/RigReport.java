package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The outcome of {@link Checklist#runAll}: a report for each of several boards. Immutable. */
public final class RigReport {
    private final Map<String, ChecklistReport> boards;
    private final Duration time;

    RigReport(Map<String, ChecklistReport> boards, Duration time) {
        this.boards = Collections.unmodifiableMap(new LinkedHashMap<>(boards));
        this.time = time;
    }

    /** Each board's report under its name, in the order in which they were given. */
    public Map<String, ChecklistReport> boards() {
        return boards;
    }

    /** How long the checks of all the boards took. */
    public Duration time() {
        return time;
    }

    /** Whether every board {@linkplain ChecklistReport#passed() passed}. */
    public boolean passed() {
        return notPassed().isEmpty();
    }

    /** For tests: throws an {@link AssertionError} with the text report unless every board passed. */
    public void assertPassed() {
        if (!passed()) {
            throw new AssertionError(toText());
        }
    }

    /** The last line of the text report. */
    public String summary() {
        List<String> others = notPassed();
        return String.format(
                Locale.ROOT,
                "%s: %d of %d boards passed in %.1f s%s",
                others.isEmpty() ? "PASSED" : "FAILED",
                boards.size() - others.size(),
                boards.size(),
                time.toMillis() / 1e3,
                others.isEmpty() ? "" : "; not " + Text.printable(String.join(", ", others)));
    }

    /** Each board's checks under its name, and then the summary. */
    public String toText() {
        return boards.entrySet().stream()
                        .map(board -> "[" + Text.printable(board.getKey()) + "]\n"
                                + board.getValue().toText() + "\n")
                        .collect(Collectors.joining())
                + summary() + "\n";
    }

    /** One JSON document, in ASCII. Its list {@code boards} holds each board's own document, with a {@code name}. */
    public String toJson() {
        return JsonReport.of(this);
    }

    /** JUnit XML with a test suite for each board. Store it as UTF-8. */
    public String toJunitXml() {
        return JunitReport.of(this);
    }

    private List<String> notPassed() {
        return boards.entrySet().stream()
                .filter(board -> !board.getValue().passed())
                .map(Map.Entry::getKey)
                .toList();
    }

    @Override
    public String toString() {
        return summary();
    }
}
