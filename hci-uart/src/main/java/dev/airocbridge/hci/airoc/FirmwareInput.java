package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads firmware files within a size limit, and recognises files that are often passed by mistake. */
final class FirmwareInput {
    private static final int SNIFF_BYTES = 1024;
    private static final Pattern HEX_START = Pattern.compile("(?m)^\\s*:\\p{XDigit}{8}");
    private static final Pattern C_ARRAY = Pattern.compile("0[xX]\\p{XDigit}{2}\\s*,\\s*0[xX]|#include|uint8_t");
    private static final Map<String, String> MAGIC = Map.of(
            "PK\3\4", "a ZIP archive. Unpack it first",
            "\u001F\u008B", "compressed with gzip. Unpack it first",
            "\u00FD7zXZ", "compressed with xz. Unpack it first",
            "(\u00B5/\u00FD", "compressed with zstd. Unpack it first",
            "\u007FELF", "an ELF program. Use the .hcd or .hex file from the same build",
            "%PDF", "a PDF document");

    private FirmwareInput() {}

    static byte[] read(Path file, int limit) {
        if (Files.isDirectory(file)) {
            throw bad(file.toString(), "is a directory, not a firmware file.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(limit + 1);
        } catch (NoSuchFileException e) {
            throw bad(file.toString(), "does not exist.");
        } catch (AccessDeniedException e) {
            throw bad(file.toString(), "cannot be read: permission denied.");
        } catch (IOException e) {
            throw new BadFileException(file + " cannot be read: " + e.getMessage(), e);
        }
    }

    /** Refuses a file that is empty, too large, or plainly no firmware at all. */
    static void screen(String name, byte[] bytes, int limit) {
        if (!looksLikePatch(bytes)) {
            Optional<String> kind = otherKind(bytes);
            if (kind.isPresent()) {
                throw bad(name, "is not firmware: it is " + kind.get() + ".");
            }
        }
        if (bytes.length > limit) {
            throw bad(name, "is larger than " + (limit >> 20) + " MiB, the limit for this kind of firmware file.");
        }
    }

    private static Optional<String> otherKind(byte[] bytes) {
        String raw = new String(bytes, 0, Math.min(bytes.length, 8), StandardCharsets.ISO_8859_1);
        String head = head(bytes).strip().toLowerCase(Locale.ROOT);
        if (head.isEmpty() && bytes.length <= SNIFF_BYTES) {
            return Optional.of("empty. Download or build it again");
        } else if (head.startsWith("version https://git-lfs")) {
            return Optional.of("a Git LFS pointer. Run 'git lfs pull' to fetch the real file");
        } else if (head.startsWith("<") || head.startsWith("404: not found")) {
            return Optional.of("a saved web page (HTML or XML). Download the raw file instead");
        }
        return MAGIC.entrySet().stream()
                .filter(magic -> raw.startsWith(magic.getKey()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    /** Every patch starts with a vendor command, whose opcode is {@code xx FC}. */
    static boolean looksLikePatch(byte[] bytes) {
        return bytes.length >= 2 && Bytes.u8(bytes, 1) == 0xFC;
    }

    static boolean looksLikeHex(byte[] bytes) {
        return HEX_START.matcher(head(bytes)).find();
    }

    static boolean looksLikeSource(byte[] bytes) {
        return C_ARRAY.matcher(head(bytes)).find();
    }

    static boolean looksLikeText(byte[] bytes) {
        return head(bytes).chars().allMatch(c -> c != 0xFFFD && (c >= ' ' || Character.isWhitespace(c)));
    }

    /** UTF-8 or UTF-16, with or without a byte-order mark. Firmware text itself is ASCII. */
    static Charset charset(byte[] bytes) {
        int first = bytes.length < 2 ? -1 : Bytes.u16(bytes, 0);
        var charset = StandardCharsets.UTF_8;
        if (first == 0xFEFF || (first > 0 && first < 0x80)) {
            charset = StandardCharsets.UTF_16LE;
        } else if (first == 0xFFFE || (first > 0 && (first & 0x80FF) == 0)) {
            charset = StandardCharsets.UTF_16BE;
        }
        return charset;
    }

    private static String head(byte[] bytes) {
        String text = new String(bytes, 0, Math.min(bytes.length, SNIFF_BYTES), charset(bytes));
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    static String sha256(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    static BadFileException bad(String name, String problem) {
        return new BadFileException(Text.printable(name) + " " + problem);
    }
}
