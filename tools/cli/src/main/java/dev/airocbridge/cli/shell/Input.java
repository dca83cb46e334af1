package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.peer.Prompts;
import java.util.List;
import java.util.Optional;

/** Where lines come from. A thread of its own reads them, so that questions are answered while a command runs. */
interface Input extends AutoCloseable {
    /** The most characters of a line that are kept. The longest command, 512 bytes typed as "0x00, ", takes a fifth. */
    int LONGEST_LINE = 16_384;

    /**
     * One line of input.
     *
     * @param number counts from 1
     * @param cut whether the line went on past {@link #LONGEST_LINE}
     */
    record Line(long number, String text, boolean cut) {}

    /** Begins to read. Call it on the thread that will run the commands. */
    void start(Prompts questions, Session session, List<Verb> verbs);

    /** Waits for the next line; empty at the end of the input. */
    Optional<Line> next() throws InterruptedException;

    /** Whether lines of a script are waiting. Ask only when the run ends, since it may take one. */
    boolean hasMore();

    /** Whether a person is typing, so that a failure does not end the run. */
    boolean isTerminal();

    /** Whether the last Ctrl-C was meant for the running command and not for the shell. It is true once for each. */
    boolean takeCancel();

    @Override
    void close();
}
