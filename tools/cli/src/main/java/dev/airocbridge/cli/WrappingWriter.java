package dev.airocbridge.cli;

import dev.airocbridge.cli.common.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.function.IntSupplier;

/** Breaks long lines between words, for a terminal, which would break them anywhere. */
final class WrappingWriter extends Writer {
    private final PrintWriter target;
    private final IntSupplier width;
    private final StringBuilder line = new StringBuilder();

    /** Whether the start of the line has gone out already, as a prompt's does. */
    private boolean begun;

    WrappingWriter(PrintWriter target, IntSupplier width) {
        this.target = target;
        this.width = width;
    }

    /** {@link Writer}'s own shares a buffer under a lock, and neither would survive a wait for room. */
    @Override
    public void write(String text, int offset, int length) {
        write(text.toCharArray(), offset, length);
    }

    @Override
    public void write(int character) {
        write(new char[] {(char) character}, 0, 1);
    }

    @Override
    public void write(char[] text, int offset, int length) {
        for (int i = offset; i < offset + length; i++) {
            line.append(text[i]);
            if (text[i] == '\n') {
                String fitted = fitted(line.toString());
                line.setLength(0);
                begun = false;
                target.write(fitted); // last, since other threads may write while this one waits for room
            }
        }
    }

    /**
     * Wraps one complete line. A carriage return, with which a progress line is overwritten, starts the line afresh.
     */
    private String fitted(String whole) {
        int end = whole.length() - (whole.endsWith("\r\n") ? 2 : 1);
        int start = whole.lastIndexOf('\r', end - 1) + 1;
        String words = whole.substring(start, end);
        return (begun && start == 0) || mustStayWhole(words)
                ? whole
                : whole.substring(0, start)
                        + String.join(System.lineSeparator(), Terminal.wrap(words, width.getAsInt()))
                        + whole.substring(end);
    }

    /** A short line fits anywhere, a command is there to be copied, and control characters have no width. */
    private static boolean mustStayWhole(String words) {
        return words.length() <= Terminal.NARROWEST
                || words.stripLeading().startsWith("airoc ")
                || words.chars().anyMatch(Character::isISOControl);
    }

    @Override
    public void flush() throws IOException {
        if (!line.isEmpty()) {
            begun = line.charAt(line.length() - 1) != '\r';
        }
        String rest = line.toString();
        line.setLength(0);
        target.write(rest);
        if (target.checkError()) { // this flushes, and is how a command learns that its reader has gone
            throw new IOException("the terminal cannot be written");
        }
    }

    @Override
    public void close() throws IOException {
        flush();
    }
}
