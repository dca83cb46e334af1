package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Pipe;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;

/** Writes Intel HEX files. */
public final class HexWriter {
    private static final int DATA = 0;
    private static final int END_OF_FILE = 1;
    private static final int EXTENDED_LINEAR_ADDRESS = 4;
    private static final int LINE_BYTES = 16;

    private HexWriter() {}

    /** Writes by {@link #replace}. */
    public static void write(Path file, Segment content) {
        write(file, List.of(content));
    }

    public static void write(Path file, List<Segment> content) {
        StringBuilder text = new StringBuilder();
        content.forEach(segment -> format(text, segment));
        record(text, 0, END_OF_FILE);
        replace(file, text.toString().getBytes(StandardCharsets.US_ASCII));
    }

    /** Replaces the file in one step, with one that only its owner may read. A device or a pipe is written as it is. */
    public static void replace(Path file, byte[] bytes) {
        try {
            if (Pipe.isAt(file) || Files.isDirectory(file)) {
                Pipe.writeFile(file, bytes);
                return;
            }
            Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
            Path temporary = Files.createTempFile(Objects.requireNonNull(target.getParent()), ".airoc", ".tmp");
            try {
                Files.write(temporary, bytes, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
                Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            String cause = e instanceof FileSystemException ? e.toString() : e.getMessage(); // its message is a path
            throw new BluetoothException(Text.printable("cannot write " + file + ": " + cause), e);
        }
    }

    /** Lines end at multiples of their size, so that none crosses into the next 64 KiB. */
    private static void format(StringBuilder text, Segment content) {
        for (long at = content.address(); at < content.end(); at = (at / LINE_BYTES + 1) * LINE_BYTES) {
            if (at == content.address() || (at & 0xFFFF) == 0) {
                record(text, 0, EXTENDED_LINEAR_ADDRESS, (byte) (at >> 24), (byte) (at >> 16));
            }
            record(
                    text,
                    (int) at,
                    DATA,
                    content.slice(at, (at / LINE_BYTES + 1) * LINE_BYTES).data());
        }
    }

    private static void record(StringBuilder text, int offset, int type, byte... data) {
        ByteWriter line = new ByteWriter()
                .u8(data.length)
                .u8(offset >> 8)
                .u8(offset)
                .u8(type)
                .bytes(data);
        int sum = 0;
        for (byte each : line.toArray()) {
            sum += each;
        }
        text.append(':')
                .append(HexFormat.of().withUpperCase().formatHex(line.u8(-sum).toArray()))
                .append('\n');
    }
}
