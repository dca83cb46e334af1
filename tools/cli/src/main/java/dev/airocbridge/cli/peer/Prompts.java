package dev.airocbridge.cli.peer;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Asks the user one question at a time, without making the caller wait. Safe for any thread. Input is read only while a
 * question is open, so a script can pipe its answers in.
 */
public final class Prompts {
    private record Question<T>(
            String prompt, Function<String, Optional<T>> parser, T unanswered, CompletableFuture<T> answer) {
        /** Offers a line of input, or null at the end of the input. Returns whether it answered the question. */
        boolean offer(@Nullable String line) {
            Optional<T> parsed = line == null ? Optional.of(unanswered) : parser.apply(line);
            parsed.ifPresent(answer::complete);
            return parsed.isPresent();
        }
    }

    private final @Nullable BufferedReader in;
    private final Consumer<String> show;
    private final Deque<Question<?>> open = new ArrayDeque<>();
    private boolean reading;

    Prompts(Reader in, PrintWriter err) {
        this.in = new BufferedReader(in);
        this.show = err::println;
    }

    /**
     * Prompts for a caller that reads the input itself. That caller shows each question, and passes a line to
     * {@link #take} while one is open.
     */
    public Prompts(Consumer<String> show) {
        this.in = null;
        this.show = show;
    }

    public synchronized boolean isAsking() {
        return !open.isEmpty();
    }

    /**
     * Asks until the parser takes a line. Cancelling the result withdraws the question.
     *
     * @param unanswered the result if the input has ended
     */
    synchronized <T> CompletableFuture<T> ask(String prompt, Function<String, Optional<T>> parser, T unanswered) {
        Question<T> question = new Question<>(prompt, parser, unanswered, new CompletableFuture<>());
        open.add(question);
        if (open.size() == 1) {
            show.accept(prompt);
        }
        question.answer().whenComplete((answer, failure) -> close(question));
        if (!reading && in != null) {
            reading = true;
            Thread reader = new Thread(this::read, "airoc-questions");
            reader.setDaemon(true);
            reader.start();
        }
        return question.answer();
    }

    private synchronized void close(Question<?> question) {
        boolean shown = question.equals(open.peek());
        open.remove(question);
        if (shown && !open.isEmpty()) {
            show.accept(open.element().prompt());
        }
    }

    private void read() {
        boolean more = true;
        while (more) {
            more = take(nextLine());
        }
    }

    private @Nullable String nextLine() {
        try {
            return in == null ? null : in.readLine();
        } catch (IOException e) {
            return null;
        }
    }

    /**
     * Answers the open question, or declines it if the line is null. A line that comes too late for its question is
     * dropped. Says whether another question is open.
     */
    public synchronized boolean take(@Nullable String line) {
        Question<?> question = open.peek();
        if (question != null) {
            if (line == null && in != null) {
                show.accept("No answer: standard input has ended. A script can use --passkey or --yes.");
            }
            if (question.offer(line)) {
                close(question); // now, since its whenComplete may run later, and the next line would be lost
            } else {
                show.accept(question.prompt());
            }
        }
        reading = !open.isEmpty();
        return reading;
    }
}
