package dev.airocbridge.hci.util;

/** Makes text from a peer, a port or a file safe to show. */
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
}
