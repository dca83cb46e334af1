package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Judges some bytes from a port, which may begin and end anywhere, and may have come at a wrong speed. */
public final class Sample {
    private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]*[A-Za-z]");
    private static final Pattern LONG_LINE = Pattern.compile("[ -~]{12,80}+[\r\n]");
    private static final Pattern SHORT_LINES = Pattern.compile("[ -~\r\n\t]{2,}+(?<=\n)\0?");
    private static final int SURE_TEXT = 16;
    private static final int SHORTEST_TEXT = 4;

    private final byte[] bytes;

    /** Wraps the array, without copying it. */
    public Sample(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Whether a whole trace or a record of a crash dump lies anywhere, even among other bytes. */
    public boolean hasTrace() {
        for (int at = 0; at < bytes.length; at++) {
            int size = Headers.familiarSize(bytes, at, bytes.length);
            if (size > 0 && at + size <= bytes.length && isTrace(Arrays.copyOfRange(bytes, at, at + size))) {
                return true;
            }
        }
        return false;
    }

    /** A header alone could be data in a controller's packets, so the content must fit it. */
    private static boolean isTrace(byte[] packet) {
        int length = packet.length - WicedHci.HEADER;
        if (packet[0] != WicedHci.START) {
            return DumpCollector.isRecord(packet);
        } else if (length < 3) {
            return false;
        } else if (Bytes.u16(packet, 1) == WicedHci.TEXT_EVENT) {
            String text = new String(packet, WicedHci.HEADER, length - 1, StandardCharsets.UTF_8);
            return withoutColour(text).chars().allMatch(Sample::isReadable);
        }
        int at = WicedHci.HEADER + 1;
        return Bytes.u16(packet, 1) == WicedHci.HCI_EVENT
                && switch (packet[WicedHci.HEADER]) {
                    case 0 -> length == 3 + Bytes.u8(packet, at + 1);
                    case 1 -> length > 3 && length == 4 + Bytes.u8(packet, at + 2);
                    case 2, 3 -> length > 4 && length == 5 + Bytes.u16(packet, at + 2);
                    default -> false;
                };
    }

    /**
     * Whether the bytes look like text. Three in eight random bytes are printable, so a short run must be wholly
     * readable and end in white space.
     */
    public boolean isText() {
        String text = text();
        long readable = text.chars().filter(Sample::isReadable).count();
        if (text.length() >= SURE_TEXT) {
            return readable * 10 >= text.length() * 9L && isVaried(text);
        }
        return text.length() >= SHORTEST_TEXT
                && readable == text.length()
                && Character.isWhitespace(text.charAt(text.length() - 1));
    }

    /** As UTF-8, without the escapes for colour. */
    public String text() {
        return withoutColour(new String(bytes, StandardCharsets.UTF_8));
    }

    private static String withoutColour(String text) {
        return COLOUR.matcher(text).replaceAll("");
    }

    /** Whether the speed was right. It is less strict than the other tests, since it does not say who is talking. */
    boolean makesSense() {
        return hasTrace() || !WicedHci.frames(bytes).isEmpty() || isWholePackets() || isText() || hasLine();
    }

    /** Whether the bytes are a few words, such as a prompt. Chance can make that of a burst's start, but seldom of all of it. */
    boolean isWords() {
        String text = text();
        return text.length() > SHORTEST_TEXT && isVaried(text) && text.chars().allMatch(Sample::isReadable);
    }

    /** Whether the bytes are the start of a frame or of a line, for which it is worth waiting. */
    boolean isPromising() {
        return Headers.size(bytes, 0, bytes.length) != 0 || text().chars().allMatch(Sample::isReadable);
    }

    private boolean isWholePackets() {
        int at = 0;
        for (int size = Headers.size(bytes, 0, bytes.length); size > 0; size = Headers.size(bytes, at, bytes.length)) {
            at += size;
        }
        return at == bytes.length && at > 3;
    }

    private boolean hasLine() {
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        for (Matcher line = LONG_LINE.matcher(text); line.find(); ) {
            if (isVaried(line.group())) {
                return true;
            }
        }
        return SHORT_LINES.matcher(text).matches();
    }

    /** Text at an eighth of the port's speed turns into a few values, and some of those are printable. */
    private static boolean isVaried(String text) {
        return text.chars().filter(Character::isLetterOrDigit).distinct().count() >= SHORTEST_TEXT;
    }

    private static boolean isReadable(int c) {
        return c == '\r' || c == '\n' || c == '\t' || (!Character.isISOControl(c) && c != 0xFFFD);
    }
}
