package dev.airocbridge.cli.shell;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** Splits bytes into lines of bounded length. They are UTF-8, or UTF-16 after its byte order mark, with any line end. */
final class ScriptLines {
    /** Stands for bytes that could not be decoded. It is a noncharacter, so no text has it. */
    static final char UNDECODED = '\uFFFF';

    private final Reader in;
    private long number;
    private boolean afterReturn;
    private boolean inCutLine;

    /** Waits for the first byte, to detect the encoding. */
    ScriptLines(InputStream bytes) throws IOException {
        PushbackInputStream stream = new PushbackInputStream(bytes, 2);
        byte[] start = stream.readNBytes(1);
        if (start.length == 1 && (start[0] & 0xFE) == 0xFE) {
            stream.unread(start);
            start = stream.readNBytes(2);
        }
        stream.unread(start);
        boolean utf16 = start.length == 2 && (start[0] ^ start[1]) == 1;
        in = new BufferedReader(new InputStreamReader(
                stream,
                (utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
                        .newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .replaceWith(String.valueOf(UNDECODED))));
    }

    /**
     * The next line, or empty at the end. A line that is too long is returned as soon as that is known, and its rest is
     * skipped.
     */
    Optional<Input.Line> next() throws IOException {
        StringBuilder text = new StringBuilder();
        for (int c = in.read(); c >= 0; c = in.read()) {
            boolean secondHalf = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (secondHalf) {
                continue;
            }
            boolean end = c == '\r' || c == '\n';
            if (inCutLine) {
                inCutLine = !end;
            } else if (end || text.length() == Input.LONGEST_LINE) {
                inCutLine = !end;
                return Optional.of(new Input.Line(++number, text.toString(), inCutLine));
            } else {
                text.append((char) c);
            }
        }
        return text.isEmpty() ? Optional.empty() : Optional.of(new Input.Line(++number, text.toString(), false));
    }
}
