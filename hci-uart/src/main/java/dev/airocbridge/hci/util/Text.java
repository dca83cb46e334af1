package dev.airocbridge.hci.util;

import java.util.ArrayList;
import java.util.List;

/** Prepares text for a terminal: makes a peer's text safe to show, and breaks long lines. */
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
