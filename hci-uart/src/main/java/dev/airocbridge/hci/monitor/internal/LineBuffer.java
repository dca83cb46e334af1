package dev.airocbridge.hci.monitor.internal;

import java.nio.charset.StandardCharsets;

/** Joins pieces of UTF-8 into lines. A line ends at LF, at CR, or at both in either order. */
final class LineBuffer {
    /** The longest line in bytes. A longer line is reported in parts. */
    private static final int LONGEST_LINE = 4096;

    private static final int LONGEST_CHARACTER = 4;

    interface Sink {
        /**
         * Receives one line.
         *
         * @param size how many bytes the text was
         * @param at when its last byte came
         */
        void line(String text, int size, long at);
    }

    private final Sink sink;
    private final byte[] bytes = new byte[LONGEST_LINE + LONGEST_CHARACTER];
    private int size;
    private long lastByte;
    private boolean endedWithoutLf;

    LineBuffer(Sink sink) {
        this.sink = sink;
    }

    void add(byte value, long now) {
        lastByte = now;
        if (value == '\n') {
            if (size > 0 || !endedWithoutLf) {
                emit();
            }
            endedWithoutLf = false;
        } else if (value == '\r') {
            flush();
        } else {
            boolean insideCharacter = (value & 0xC0) == 0x80;
            if (size == bytes.length || (size >= LONGEST_LINE && !insideCharacter)) {
                flush();
            }
            bytes[size++] = value;
        }
    }

    /** Reports an unfinished line as it stands. */
    void flush() {
        if (size > 0) {
            endedWithoutLf = true;
            emit();
        }
    }

    void flushIfOlderThan(long time) {
        if (lastByte <= time) {
            flush();
        }
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** The unfinished line. */
    String text() {
        return new String(bytes, 0, size, StandardCharsets.UTF_8);
    }

    private void emit() {
        String text = text();
        int count = size;
        size = 0;
        sink.line(text, count, lastByte);
    }
}
