package dev.airocbridge.hci.airoc;

import static dev.airocbridge.hci.airoc.FirmwareInput.bad;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An {@code .hcd} file: a bare run of HCI commands, each {@code opcode(2) length(1) parameters}. It has no header or
 * checksum, so a changed data byte cannot be noticed. At most 4 MiB. Immutable.
 */
public final class Patch implements FirmwareFile {
    static final int MAX_FILE_BYTES = 4 << 20;
    private static final int MAX_RECORDS = 100_000;
    private static final int DOWNLOAD_MINIDRIVER = Opcode.DOWNLOAD_MINIDRIVER.code();
    private static final int WRITE_RAM = Opcode.WRITE_RAM.code();
    private static final int LAUNCH_RAM = Opcode.LAUNCH_RAM.code();
    private static final int HEADER = 3;
    private static final int ADDRESS = 4;
    private static final long RESTART = 0xFFFF_FFFFL;
    private static final Pattern DOTTED =
            Pattern.compile("_(00[0-7])\\.(0[0-3]\\d)\\.([0-2]\\d\\d)\\.(\\d{4})\\.[^/\\\\]*$");

    /** One record, numbered from 1. A launch has no data. Immutable. */
    public record Step(int number, boolean launch, Segment segment) {}

    private final String name;
    private final String sha256;
    private final int records;
    private final List<Step> steps;

    private Patch(String name, String sha256, int records, List<Step> steps) {
        this.name = name;
        this.sha256 = sha256;
        this.records = records;
        this.steps = List.copyOf(steps);
    }

    /**
     * Reads and checks an {@code .hcd} file.
     *
     * @throws BadFileException if the file is unreadable, too large, cut off, damaged or of another kind
     */
    public static Patch read(Path file) {
        return parse(file.toString(), FirmwareInput.read(file, MAX_FILE_BYTES));
    }

    /** Like {@link #read}, for bytes from elsewhere. The name appears in messages, and the array is not kept. */
    public static Patch parse(String name, byte[] bytes) {
        FirmwareInput.screen(name, bytes, MAX_FILE_BYTES);
        requirePatch(name, bytes);
        List<Step> steps = new ArrayList<>();
        int number = 0;
        for (int at = 0; at < bytes.length; at += HEADER + Bytes.u8(bytes, at + 2)) {
            if (++number > MAX_RECORDS) {
                throw bad(name, "has more than " + MAX_RECORDS + " records, the limit for a patch.");
            }
            String problem = problem(bytes, at, !steps.isEmpty() && restarts(steps.get(steps.size() - 1)));
            if (!problem.isEmpty()) {
                throw bad(name, problem.replace("RECORD", "record " + number + " (at byte " + at + ")"));
            }
            int opcode = Bytes.u16(bytes, at);
            if (opcode != DOWNLOAD_MINIDRIVER) { // the download sends its own
                byte[] data = Arrays.copyOfRange(bytes, at + HEADER + ADDRESS, at + HEADER + Bytes.u8(bytes, at + 2));
                long address = Integer.toUnsignedLong(Bytes.i32(bytes, at + HEADER));
                if (address + data.length > 1L << Integer.SIZE) {
                    throw bad(name, "is damaged: record " + number + " writes past the end of the address space.");
                }
                steps.add(new Step(number, opcode == LAUNCH_RAM, new Segment(address, data)));
            }
        }
        if (steps.isEmpty() || !restarts(steps.get(steps.size() - 1))) {
            throw bad(
                    name,
                    "is cut off: it ends after record " + number
                            + ", without the Launch RAM that restarts the chip. Download or copy it again.");
        }
        if (steps.stream().allMatch(Step::launch)) {
            throw bad(name, "is empty of code: it has no Write RAM record.");
        }
        return new Patch(name, FirmwareInput.sha256(bytes), number, steps);
    }

    private static void requirePatch(String name, byte[] bytes) {
        if (FirmwareInput.looksLikePatch(bytes) || (bytes.length == 1 && bytes[0] == (byte) WRITE_RAM)) {
            return;
        }
        String kind = "it starts with " + Bytes.hex(bytes, 0, Math.min(4, bytes.length)) + ", not with 4C FC.";
        if (FirmwareInput.looksLikeHex(bytes)) {
            kind = "it is Intel HEX. Name it .hex and program it with 'airoc firmware flash'.";
        } else if (FirmwareInput.looksLikeSource(bytes)) {
            kind = "it is C source. Use the binary .hcd file that the array was made from.";
        } else if (FirmwareInput.looksLikeText(bytes)) {
            kind = "it is text, and a patch is binary.";
        }
        throw bad(name, "is not an .hcd patch: " + kind);
    }

    /** Describes what is wrong with the record that starts here, or returns "". */
    private static String problem(byte[] bytes, int at, boolean afterRestart) {
        int left = bytes.length - at;
        int opcode = left < 2 ? -1 : Bytes.u16(bytes, at);
        if (opcode != WRITE_RAM && opcode != LAUNCH_RAM && opcode != DOWNLOAD_MINIDRIVER) {
            if (afterRestart) {
                return "has " + left + " stray bytes after its final Launch RAM. Was it saved or copied as text?";
            } else if (opcode >= 0) {
                return String.format(
                        Locale.ROOT, "is damaged: RECORD has opcode 0x%04X, not Write RAM or Launch RAM.", opcode);
            }
        }
        if (left < HEADER || left < HEADER + Bytes.u8(bytes, at + 2)) {
            return "is cut off in RECORD. Download or copy it again.";
        }
        int length = Bytes.u8(bytes, at + 2);
        if ((opcode == WRITE_RAM && length < ADDRESS) || (opcode == LAUNCH_RAM && length != ADDRESS)) {
            return "is damaged: RECORD has " + length + " bytes of parameters, which its command does not allow.";
        }
        return "";
    }

    /**
     * Whether the step is a Launch RAM that restarts the chip. Other addresses run code in mid-download, as a CYW5557x
     * patch does, and the download goes on.
     */
    private static boolean restarts(Step step) {
        return step.launch()
                && (step.segment().address() == RESTART || step.segment().address() == 0);
    }

    /** The writes and launches, in the order in which they must be sent. The last restarts the chip. */
    public List<Step> steps() {
        return steps;
    }

    /** The LMP subversion that a name such as {@code BCM4345C0_003.001.025.0187.0366.hcd} says the patch is for. */
    public OptionalInt intendedSubversion() {
        Matcher parts = DOTTED.matcher(name);
        return parts.find()
                ? OptionalInt.of(Integer.parseInt(parts.group(1)) << 13
                        | Integer.parseInt(parts.group(2)) << 8
                        | Integer.parseInt(parts.group(3)))
                : OptionalInt.empty();
    }

    /** The build number in the file's name: 187 for {@code BCM4345C0_003.001.025.0187.0366.hcd}. */
    public OptionalInt intendedBuild() {
        Matcher parts = DOTTED.matcher(name);
        return parts.find() ? OptionalInt.of(Integer.parseInt(parts.group(4))) : OptionalInt.empty();
    }

    /**
     * Whether this is an application for flash rather than a patch for RAM: it writes where a flash begins or, as an
     * upgrade does, to nothing but flash.
     */
    public boolean isFlashImage() {
        List<Segment> writes =
                steps.stream().filter(step -> !step.launch()).map(Step::segment).toList();
        return Chip.table().stream()
                .flatMap(chip -> chip.flash().stream())
                .anyMatch(flash ->
                        writes.stream().anyMatch(write -> flash.touchesFactory(write.address(), write.size()))
                                || writes.stream().allMatch(write -> flash.holds(write.address(), write.size())));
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
        return records;
    }

    @Override
    public int launches() {
        return (int) steps.stream().filter(Step::launch).count();
    }

    @Override
    public int payloadBytes() {
        return steps.stream().mapToInt(step -> step.segment().size()).sum();
    }

    @Override
    public List<Segment> segments() {
        MemoryMap memory = new MemoryMap();
        for (Step step : steps) {
            memory.write(
                    step.segment().address(),
                    step.segment().data(),
                    0,
                    step.segment().size());
        }
        return memory.segments();
    }
}
