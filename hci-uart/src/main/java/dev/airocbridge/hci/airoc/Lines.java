package dev.airocbridge.hci.airoc;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;

/** The lines of a firmware file, decoded piece by piece: all of its text at once would not fit a small heap. */
final class Lines {
    /**
     * The longest line that is returned whole, several times the longest record. A longer line comes in pieces, each
     * one character longer than this.
     */
    static final int LONGEST = 4096;

    private final ByteBuffer bytes;
    private final CharsetDecoder decoder;
    private final CharBuffer chars = CharBuffer.allocate(LONGEST).flip();

    Lines(byte[] file) {
        bytes = ByteBuffer.wrap(file);
        decoder = FirmwareInput.charset(file).newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
        skip('\uFEFF');
    }

    boolean hasNext() {
        if (!chars.hasRemaining() && bytes.hasRemaining()) {
            decoder.decode(bytes, chars.clear(), true);
            chars.flip();
        }
        return chars.hasRemaining();
    }

    /** The next line, without its CR, LF or CR LF. */
    String next() {
        StringBuilder line = new StringBuilder();
        while (line.length() <= LONGEST && hasNext()) {
            char next = chars.get();
            if (next == '\r') {
                skip('\n');
            }
            if (next == '\r' || next == '\n') {
                break;
            }
            line.append(next);
        }
        return line.toString();
    }

    private void skip(char wanted) {
        if (hasNext() && chars.charAt(0) == wanted) {
            chars.get();
        }
    }
}
