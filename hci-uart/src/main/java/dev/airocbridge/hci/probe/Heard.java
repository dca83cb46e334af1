package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Text;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The bytes that came at one speed, and what they look like. */
final class Heard {
    /** The end of the header of an H5 link control frame, then SYNC RESPONSE. A SYNC could be our own, echoed. */
    private static final Pattern H5_SYNC = Pattern.compile("2F 00 .. 02 7D");

    private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]*[A-Za-z]");
    private static final int SURE_TEXT = 16;
    private static final int SHORTEST_TEXT = 4;
    private static final int SAMPLE_CHARACTERS = 60;
    private static final int SAMPLE_BYTES = 12;

    private final int baud;
    private final byte[] bytes;

    Heard(int baud, byte[] bytes) {
        this.baud = baud;
        this.bytes = bytes;
    }

    int baud() {
        return baud;
    }

    int size() {
        return bytes.length;
    }

    boolean contains(byte[] part) {
        return Bytes.hex(bytes).contains(Bytes.hex(part));
    }

    boolean hasH5Sync() {
        return H5_SYNC.matcher(Bytes.hex(bytes)).find();
    }

    /** Describes the application, if there are WICED frames. */
    Optional<String> application() {
        List<byte[]> frames = WicedHci.frames(bytes);
        return frames.isEmpty()
                ? Optional.empty()
                : Optional.of("a WICED application"
                        + WicedHci.version(frames)
                                .map(text -> " (" + text + ")")
                                .orElse(""));
    }

    /**
     * Whether the bytes look like text. Three in eight random bytes are printable, so a short run must be wholly
     * readable and end in white space.
     */
    boolean isText() {
        String text = text();
        long readable = text.chars().filter(Heard::isReadable).count();
        long letters =
                text.chars().filter(Character::isLetterOrDigit).distinct().count();
        if (text.length() >= SURE_TEXT) {
            return readable * 10 >= text.length() * 9L && letters >= SHORTEST_TEXT;
        }
        return text.length() >= SHORTEST_TEXT
                && readable == text.length()
                && Character.isWhitespace(text.charAt(text.length() - 1));
    }

    String textSample() {
        String line = text().lines()
                .map(String::strip)
                .reduce("", (longest, next) -> next.length() > longest.length() ? next : longest);
        return Text.printable(line.substring(0, Math.min(line.length(), SAMPLE_CHARACTERS)));
    }

    String hexSample() {
        return Bytes.hex(bytes, 0, Math.min(bytes.length, SAMPLE_BYTES)) + (bytes.length > SAMPLE_BYTES ? " ..." : "");
    }

    private String text() {
        return COLOUR.matcher(new String(bytes, StandardCharsets.UTF_8)).replaceAll("");
    }

    private static boolean isReadable(int c) {
        return c == '\r' || c == '\n' || c == '\t' || (!Character.isISOControl(c) && c != 0xFFFD);
    }
}
