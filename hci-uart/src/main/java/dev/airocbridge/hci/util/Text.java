package dev.airocbridge.hci.util;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Decodes text as people save it, makes a peer's text safe to show, and breaks long lines. */
public final class Text {
    private Text() {}

    /** Escapes control, direction and other invisible characters, so that the text cannot steer a terminal. */
    public static String printable(String text) {
        StringBuilder result = new StringBuilder();
        text.codePoints().forEach(c -> {
            switch (Character.getType(c)) {
                case Character.CONTROL,
                        Character.FORMAT,
                        Character.SURROGATE,
                        Character.UNASSIGNED,
                        Character.LINE_SEPARATOR,
                        Character.PARAGRAPH_SEPARATOR ->
                    result.append(String.format(c < 0x100 ? "\\x%02X" : "\\u{%X}", c));
                default -> result.appendCodePoint(c);
            }
        });
        return result.toString();
    }

    /**
     * The form of Unicode that a file is in; empty for a legacy code page. Without a byte-order mark, wide text shows by
     * the zero in its first character, which must be ASCII.
     */
    public static Optional<Charset> unicodeOf(byte[] bytes) {
        int head = bytes.length < 4 ? -1 : Bytes.i32(bytes, 0);
        int first = head & 0xFFFF;
        if (head == 0xFEFF || head == 0xFFFE0000) {
            return Optional.of(Charset.forName("UTF-32"));
        } else if (first == 0xFEFF || (first & 0xFF80) == 0) {
            return Optional.of(StandardCharsets.UTF_16LE);
        } else if (first == 0xFFFE || (first & 0x80FF) == 0) {
            return Optional.of(StandardCharsets.UTF_16BE);
        } else if ((head & 0xFFFFFF) == 0xBFBBEF) {
            return Optional.of(StandardCharsets.UTF_8);
        }
        try {
            StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
            return Optional.of(StandardCharsets.UTF_8);
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    /** Drops byte-order marks and DOS's end of file, and ends each line in LF. */
    public static String withPlainLines(String text) {
        return text.replace("\uFEFF", "").replace("\u001A", "").replaceAll("\r{0,2}\n|\r", "\n");
    }

    /** Breaks a line at spaces, and indents each later part by this many columns. A longer word stays whole. */
    public static List<String> wrap(String line, int width, int indent) {
        List<String> lines = new ArrayList<>();
        String margin = "";
        int start = 0;
        while (margin.length() + line.length() - start > width) {
            int end = line.lastIndexOf(' ', start + width - margin.length());
            int earliest = start + Math.max(0, indent - margin.length());
            end = end > earliest ? end : line.indexOf(' ', start + width - margin.length());
            if (end < 0) {
                break;
            }
            lines.add(margin + line.substring(start, end).stripTrailing());
            start = end;
            while (start < line.length() && line.charAt(start) == ' ') {
                start++;
            }
            margin = " ".repeat(indent);
        }
        if (start < line.length() || lines.isEmpty()) {
            lines.add(margin + line.substring(start));
        }
        return lines;
    }
}
