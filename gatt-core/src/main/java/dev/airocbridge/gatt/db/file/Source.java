package dev.airocbridge.gatt.db.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file's text, however it was saved: no byte-order mark, and lines that end in LF.
 *
 * @param guessed whether it is in a legacy code page that it does not name
 */
record Source(Path file, String text, boolean guessed) {
    private static final Limit MEBIBYTES = Limit.of(16, 20 << 20);
    static final int MAX_BYTES = MEBIBYTES.value() << 20;
    static final String GUESS = "the file is not Unicode, so this text was read as Windows-1252; save it as UTF-8";

    private static final Pattern DECLARED = Pattern.compile("\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"'](\\w[\\w.-]*)");

    static byte[] bytes(Path file) {
        Place place = new Place(file.toString(), 0);
        if (Files.isDirectory(file)) {
            throw place.fault("this is a folder; name a .cybt, .c or .bin file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw place.fault("the file is larger than " + MEBIBYTES.value() + " MiB, too large for a database"
                        + MEBIBYTES.advice());
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw place.fault("no such file");
        } catch (AccessDeniedException e) {
            throw place.fault("permission denied");
        } catch (IOException e) {
            throw place.fault("cannot be read: " + e.getMessage());
        }
    }

    static Source decode(Path file, byte[] bytes) {
        Charset charset = Text.unicodeOf(bytes).orElse(null);
        if (charset == null) {
            charset = declared(bytes);
        }
        String text =
                Text.withPlainLines(new String(bytes, charset == null ? Charset.forName("windows-1252") : charset));
        return new Source(file, text, charset == null);
    }

    /**
     * The legacy charset that an XML declaration names, or null. A declared Unicode charset is ignored, since the bytes
     * are known not to be Unicode.
     */
    private static @Nullable Charset declared(byte[] bytes) {
        Matcher declaration = DECLARED.matcher(new String(Arrays.copyOf(bytes, 200), ISO_8859_1));
        if (!declaration.lookingAt() || !Charset.isSupported(declaration.group(1))) {
            return null;
        }
        Charset charset = Charset.forName(declaration.group(1));
        return charset.name().matches(".*UTF.*|US-ASCII") ? null : charset;
    }

    Place at(int line) {
        return new Place(file.toString(), line);
    }
}
