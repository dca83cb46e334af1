package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.error.BadFileException;
import java.nio.file.Path;
import java.util.List;

/** An Intel HEX file: a minidriver, or an application for flash. At most 16 MiB of text. Immutable. */
public final class HexImage implements FirmwareFile {
    static final int MAX_FILE_BYTES = 16 << 20;

    private final String name;
    private final String sha256;
    private final HexParser.Result content;

    private HexImage(String name, String sha256, HexParser.Result content) {
        this.name = name;
        this.sha256 = sha256;
        this.content = content;
    }

    /**
     * Reads and checks an Intel HEX file.
     *
     * @throws BadFileException if the file is unreadable, too large, cut off, damaged or of another kind
     */
    public static HexImage read(Path file) {
        return parse(file.toString(), FirmwareInput.read(file, MAX_FILE_BYTES));
    }

    /** Like {@link #read}, for bytes from elsewhere. The name appears in messages, and the array is not kept. */
    public static HexImage parse(String name, byte[] bytes) {
        FirmwareInput.screen(name, bytes, MAX_FILE_BYTES);
        if (FirmwareInput.looksLikePatch(bytes)) {
            throw FirmwareInput.bad(name, "is not Intel HEX: it is a binary .hcd file. Name it .hcd.");
        }
        return new HexImage(name, FirmwareInput.sha256(bytes), new HexParser(name).parse(new Lines(bytes)));
    }

    /** Where a minidriver is launched: its start address without the Thumb bit, or else its first byte. */
    public long entry() {
        return content.entry();
    }

    /** The runs of consecutive bytes as the file has them. A minidriver must be written in this order. */
    public List<Segment> segmentsInFileOrder() {
        return content.runs();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String sha256() {
        return sha256;
    }

    @Override
    public int records() {
        return content.records();
    }

    @Override
    public int launches() {
        return content.starts();
    }

    @Override
    public int payloadBytes() {
        return content.segments().stream().mapToInt(Segment::size).sum();
    }

    @Override
    public List<Segment> segments() {
        return content.segments();
    }
}
