package dev.airocbridge.hci.monitor.internal;

import java.nio.charset.StandardCharsets;

/**
 * Sorts the bytes outside frames into lines of text and junk. On the log port they are all text, and a damaged line is
 * worth showing. Where text comes in frames, they are more likely the remains of one.
 */
final class LooseText {
    /** Three in eight random bytes are printable, so after junk a line needs this many to count. */
    private static final int SHORTEST_AFTER_JUNK = 8;

    private static final int SHORTEST_AMONG_FRAMES = 4;
    private static final int UNDECODED = 0xFFFD;

    private final LineBuffer buffer = new LineBuffer(this::judge);
    private final LineBuffer.Sink lines;
    private final LineBuffer.Sink junk;
    private boolean textComesInFrames;
    private boolean afterJunk;
    private boolean afterLine;
    private boolean forceJunk;

    LooseText(LineBuffer.Sink lines, LineBuffer.Sink junk) {
        this.lines = lines;
        this.junk = junk;
    }

    /** Adds a byte, and returns whether it ended a line of text. */
    boolean add(byte value, long now) {
        if (value == 0 && afterLine) { // the end of a C string
            afterLine = false;
            return true;
        }
        boolean lineEnd = value == '\n' || value == '\r';
        buffer.add(value, now);
        afterLine = lineEnd && !afterJunk;
        return afterLine;
    }

    /** A frame has come. It may have interrupted a line, but what else went before it was junk. */
    void onPacket(boolean holdsText) {
        textComesInFrames |= holdsText;
        if (!buffer.isEmpty() && (textComesInFrames || afterJunk || unreadable(buffer.text()) > 0)) {
            forceJunk = true;
            buffer.flush();
            forceJunk = false;
        }
        afterJunk = false;
    }

    void flushIfOlderThan(long time) {
        buffer.flushIfOlderThan(time);
    }

    private void judge(String text, int size, long at) {
        int from = forceJunk ? -1 : textStart(text);
        String kept = from < 0 ? "" : text.substring(from);
        afterJunk = from < 0;
        if (from != 0) {
            junk.line(
                    from < 0 ? text : text.substring(0, from),
                    Math.max(1, size - kept.getBytes(StandardCharsets.UTF_8).length),
                    at);
        }
        if (from >= 0) {
            lines.line(kept.replace("\0", ""), size, at);
        }
    }

    /** How many characters of junk the line starts with, or -1 if it is all junk. */
    private int textStart(String text) {
        long bad = unreadable(text);
        if (bad == 0) {
            int shortest = afterJunk ? SHORTEST_AFTER_JUNK : textComesInFrames ? SHORTEST_AMONG_FRAMES : 0;
            return text.length() >= shortest ? 0 : -1;
        } else if (textComesInFrames) {
            return -1;
        }
        int first = 0;
        while (first < text.length() && !isReadable(text.charAt(first))) {
            first++;
        }
        int rest = text.length() - first;
        if (afterJunk
                ? rest >= SHORTEST_AFTER_JUNK && (bad - first) * 10 <= rest
                : rest > 1 && (bad - first) * 4 <= rest) {
            return first;
        }
        int tail = text.length();
        while (isReadable(text.charAt(tail - 1))) {
            tail--;
        }
        return text.length() - tail >= SHORTEST_AFTER_JUNK ? tail : -1;
    }

    private static long unreadable(String text) {
        return text.chars().filter(c -> !isReadable(c)).count();
    }

    /** Logs also use tabs, bells, backspaces, and escapes for colour. */
    private static boolean isReadable(int c) {
        return c == '\t' || c == 0x07 || c == '\b' || c == 0x1B || (!Character.isISOControl(c) && c != UNDECODED);
    }
}
