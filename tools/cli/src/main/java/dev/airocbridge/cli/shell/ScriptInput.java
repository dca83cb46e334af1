package dev.airocbridge.cli.shell;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.cli.peer.Prompts;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lines from a file or a pipe. It reads one line ahead, which answers an open pairing question if it can. */
final class ScriptInput implements Input {
    private static final Pattern ANSWER = Pattern.compile("(?i)\\s*(y|yes|n|no|[0-9][0-9 ]*)\\s*");
    private static final long POLL_MILLIS = 20;

    private final InputStream bytes;
    private final Consumer<String> warn;
    private final SynchronousQueue<Optional<Line>> handOver = new SynchronousQueue<>();
    private volatile @Nullable IOException failure;
    private volatile boolean closed;

    ScriptInput(InputStream bytes, Consumer<String> warn) {
        this.bytes = bytes;
        this.warn = warn;
    }

    @Override
    public void start(Prompts questions, Session session, List<Verb> verbs) {
        Thread reader = new Thread(() -> read(questions), "airoc-script");
        reader.setDaemon(true);
        reader.start();
    }

    static boolean isAnswer(String text) {
        return ANSWER.matcher(text).matches();
    }

    private void read(Prompts questions) {
        try {
            ScriptLines lines = new ScriptLines(bytes);
            for (Optional<Line> line = lines.next(); line.isPresent() && !closed; line = lines.next()) {
                if (!Words.isBlank(line.get())) {
                    pass(line, questions);
                }
            }
        } catch (IOException e) {
            failure = e;
        }
        pass(Optional.empty(), questions);
    }

    /**
     * Hands a line to an open pairing question, or else to the interpreter. A command that comes in place of an answer
     * declines the question, which would otherwise stay open for 30 s.
     */
    private void pass(Optional<Line> line, Prompts questions) {
        Optional<String> answer =
                line.map(each -> each.text().split("#", -1)[0]).filter(ScriptInput::isAnswer);
        try {
            do {
                if (questions.isAsking() && answer.isPresent()) {
                    questions.take(answer.get());
                    return;
                } else if (questions.isAsking()) {
                    warn.accept("the question was declined, since no answer followed. Use --passkey or --yes.");
                    questions.take(null);
                }
            } while (!closed && !handOver.offer(line, POLL_MILLIS, TimeUnit.MILLISECONDS));
        } catch (InterruptedException e) {
            closed = true;
        }
    }

    @Override
    public Optional<Line> next() throws InterruptedException {
        Optional<Line> line = handOver.take();
        IOException cause = failure;
        if (line.isEmpty() && cause != null) {
            throw new UncheckedIOException("cannot read the script: " + cause.getMessage(), cause);
        }
        return line;
    }

    @Override
    public boolean hasMore() {
        try {
            return Objects.requireNonNullElse(
                            handOver.poll(5 * POLL_MILLIS, TimeUnit.MILLISECONDS), Optional.<Line>empty())
                    .isPresent();
        } catch (InterruptedException e) {
            return true;
        }
    }

    @Override
    public boolean isTerminal() {
        return false;
    }

    @Override
    public boolean takeCancel() {
        return false;
    }

    @Override
    public void close() {
        closed = true;
    }
}
