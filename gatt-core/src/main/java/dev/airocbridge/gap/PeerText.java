package dev.airocbridge.gap;

import dev.airocbridge.hci.util.Text;

/** Makes text from a peer, such as its name or a value, safe for a terminal or a log. Safe for any thread. */
public final class PeerText {
    private PeerText() {}

    /**
     * Writes line breaks, control characters and invisible characters as escapes such as {@code \x1B}, so that the text
     * can neither steer a terminal nor forge a line of a log. All else is kept, so HTML and CSV still need their own
     * escaping.
     */
    public static String escape(String text) {
        return Text.printable(text);
    }
}
