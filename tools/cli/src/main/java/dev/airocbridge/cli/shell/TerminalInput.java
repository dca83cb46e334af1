package dev.airocbridge.cli.shell;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.cli.peer.Prompts;
import dev.airocbridge.gap.PeerText;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOError;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.reader.impl.LineReaderImpl;
import org.jline.reader.impl.history.DefaultHistory;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** Lines from a person, with editing, history and completion. All output goes above the line that is being typed. */
final class TerminalInput implements Input {
    private static final int HISTORY_LINES = 1000;
    private static final long POLL_MILLIS = 20;

    private final boolean json;
    private final Terminal terminal;
    private final LineReaderImpl reader;
    private final PrintStream systemErr = System.err;
    private final Thread commands = Thread.currentThread();
    private final SynchronousQueue<Optional<Line>> handOver = new SynchronousQueue<>();
    private final AtomicBoolean cancelled = new AtomicBoolean();
    private final AtomicLong submitted = new AtomicLong();
    private final Attributes original;
    private volatile Supplier<String> prompt = () -> "";
    private volatile @Nullable Completions completions;
    private volatile long finished;
    private long taken;
    private volatile boolean closed;

    /** Opens the terminal. Call it on the thread that will run the commands. */
    TerminalInput(Path history, boolean json) throws IOException {
        this.json = json;
        terminal = TerminalBuilder.builder()
                .system(true)
                .provider("jni")
                .graphemeCluster(false)
                .build();
        original = terminal.getAttributes();
        reader = (LineReaderImpl) LineReaderBuilder.builder()
                .terminal(terminal)
                .appName("airoc")
                .parser(plainParser())
                .history(new HistoryWithoutAnswers())
                .completer((ignored, line, candidates) -> complete(line, candidates))
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .option(LineReader.Option.INSERT_TAB, false)
                .variable(LineReader.HISTORY_FILE, history)
                .variable(LineReader.HISTORY_FILE_SIZE, HISTORY_LINES)
                .variable(LineReader.ERRORS, 0)
                .build();
        System.setErr(new PrintStream(new AboveThePrompt(), true, StandardCharsets.UTF_8)); // the libraries' log
    }

    /**
     * A parser without quotes or escapes, so that words are completed as offered. The shell's quoting is not JLine's.
     */
    private static Parser plainParser() {
        return new DefaultParser().quoteChars(new char[0]).escapeChars(new char[0]);
    }

    /** A writer whose lines appear above the prompt. */
    PrintWriter writer() {
        return new PrintWriter(new AboveThePrompt(), true, StandardCharsets.UTF_8);
    }

    @Override
    public void start(Prompts questions, Session session, List<Verb> verbs) {
        completions = new Completions(session, verbs);
        prompt = () -> questions.isAsking() ? "answer> " : prompt(session.links);
        terminal.handle(Terminal.Signal.INT, signal -> {
            reader.printAbove(""); // after the terminal's own ^C
            cancel();
        });
        Thread thread = new Thread(() -> read(questions), "airoc-terminal");
        thread.setDaemon(true);
        thread.start();
    }

    private static String prompt(Links links) {
        return links.chosen()
                        .filter(link -> link.connection.isOpen())
                        .map(link ->
                                (links.open().size() > 1 ? "@" + link.number + " " : "") + PeerText.escape(link.name()))
                        .orElse("airoc")
                        .replace("%", "%%")
                + "> ";
    }

    private boolean isBusy() {
        return submitted.get() > finished;
    }

    private void cancel() {
        if (isBusy()) {
            cancelled.set(true);
            commands.interrupt();
        }
    }

    private void read(Prompts questions) {
        try {
            while (!closed) {
                if (isBusy() && !questions.isAsking()) {
                    Thread.sleep(POLL_MILLIS);
                } else {
                    readLine(questions);
                }
            }
        } catch (EndOfFileException | IOError | InterruptedException | IllegalStateException ended) {
            questions.take(null);
            pass(Optional.empty());
        }
    }

    private void readLine(Prompts questions) throws InterruptedException {
        boolean answering = questions.isAsking();
        try {
            String text = reader.readLine(prompt.get());
            if (questions.isAsking()) {
                questions.take(text);
            } else if (!(answering && ScriptInput.isAnswer(text))) { // or it came too late for its question
                text.lines().forEach(this::submit); // pasted text can have several
            }
        } catch (UserInterruptException ctrlC) {
            if (questions.isAsking()) {
                questions.take(null);
            } else {
                cancel();
            }
        }
    }

    private void submit(String text) {
        Line line = new Line(0, text.substring(0, Math.min(text.length(), LONGEST_LINE)), text.length() > LONGEST_LINE);
        if (!Words.isBlank(line)) {
            submitted.incrementAndGet();
            pass(Optional.of(line));
        }
    }

    private void pass(Optional<Line> line) {
        try {
            handOver.put(line);
        } catch (InterruptedException e) {
            closed = true;
        }
    }

    private void complete(ParsedLine line, List<Candidate> candidates) {
        List<String> before = line.words().subList(0, line.wordIndex());
        if (before.equals(List.of("serve"))) {
            files(line.word(), candidates);
        } else if (completions != null) {
            completions
                    .after(before, line.word())
                    .forEach(offer -> candidates.add(
                            new Candidate(offer.word(), offer.word(), null, offer.note(), null, null, true)));
        }
    }

    private static void files(String start, List<Candidate> candidates) {
        String folder = start.substring(0, Math.max(start.lastIndexOf('/'), start.lastIndexOf(File.separatorChar)) + 1);
        for (File file :
                Objects.requireNonNullElse(new File(folder.isEmpty() ? "." : folder).listFiles(), new File[0])) {
            String name = PeerText.escape(file.getName()) + (file.isDirectory() ? File.separator : "");
            candidates.add(new Candidate(folder + name, name, null, null, null, null, !file.isDirectory()));
        }
    }

    @Override
    public Optional<Line> next() throws InterruptedException {
        finished = taken;
        Optional<Line> line = handOver.take();
        taken++;
        return line;
    }

    @Override
    public boolean hasMore() {
        return false;
    }

    @Override
    public boolean isTerminal() {
        return true;
    }

    @Override
    public boolean takeCancel() {
        return cancelled.getAndSet(false);
    }

    @Override
    public void close() {
        closed = true;
        System.setErr(systemErr);
        try (terminal) {
            terminal.setAttributes(original);
            if (reader.isReading()) {
                terminal.writer().println();
            }
        } catch (IOException e) {
            systemErr.println("warning: the terminal was not restored: " + e.getMessage());
        }
    }

    /** A history that leaves out answers to pairing questions, so that no passkey reaches the history file. */
    private static final class HistoryWithoutAnswers extends DefaultHistory {
        @Override
        public void add(Instant time, String line) {
            if (!ScriptInput.isAnswer(line)) {
                super.add(time, line);
            }
        }
    }

    /** Collects whole lines, and prints them at each flush. */
    private final class AboveThePrompt extends ByteArrayOutputStream {
        @Override
        public synchronized void flush() {
            if (count > 0 && buf[count - 1] == '\n') {
                String text = toString(StandardCharsets.UTF_8);
                reset();
                if (closed) {
                    systemErr.print(text);
                } else {
                    reader.setPrompt(prompt.get()); // an event may have changed it
                    reader.printAbove(
                            json ? text : WordWrap.of(text, terminal.getSize().getColumns()));
                }
            }
        }
    }
}
