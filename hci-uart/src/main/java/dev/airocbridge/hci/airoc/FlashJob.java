package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An image, the minidriver that programs it, and what they may destroy. Immutable. */
public final class FlashJob {
    /** Nothing documented has more flash than this, and no RAM lies so close behind a flash. */
    private static final long FLASH_SPAN = 8 << 20;

    private static final int SAFE_WRITE_SIZE = 240;
    private static final String FACTORY_ADVICE = "the factory section, which holds the device address and keys. Give"
            + " --skip-factory to leave that part of the image out, or --overwrite-factory to write it.";

    /** What becomes of the factory (static) section, which holds the device address and keys. */
    public enum Factory {
        /** An image that writes there is refused. */
        PROTECT,
        /** What the image has for it is left out, as in an upgrade. */
        SKIP,
        /** What the image has for it is written. */
        OVERWRITE,
        /** The whole flash is erased first, and then the whole image is written. */
        ERASE_CHIP
    }

    /**
     * What a job comes to on one chip.
     *
     * @param segments the ranges to write
     * @param writeSize the most bytes in one Write RAM
     * @param warnings what the user should know
     */
    public record Plan(List<Segment> segments, int writeSize, List<String> warnings) {}

    private final FirmwareFile image;
    private final HexImage minidriver;
    private final Factory factory;

    private FlashJob(FirmwareFile image, HexImage minidriver, Factory factory) {
        this.image = image;
        this.minidriver = minidriver;
        this.factory = factory;
    }

    /** @throws BadFileException if the files are swapped, or the image writes a factory section that is protected */
    public static FlashJob of(FirmwareFile image, HexImage minidriver, Factory factory) {
        if (layoutsOf(minidriver).findAny().isPresent()) {
            throw FirmwareInput.bad(
                    minidriver.name(), "is no minidriver: it writes to flash, not to RAM. Are the files swapped?");
        }
        if (image instanceof Patch && layoutsOf(image).findAny().isEmpty()) {
            throw FirmwareInput.bad(image.name(), "is a patch for RAM. Load it with 'airoc firmware load'.");
        }
        Optional<FlashLayout> smallest = layoutsOf(image).min(Comparator.comparingInt(FlashLayout::factorySize));
        if (factory == Factory.PROTECT
                && smallest.filter(any -> writesFactory(image, any)).isPresent()) {
            throw FirmwareInput.bad(image.name(), "writes to " + FACTORY_ADVICE);
        }
        return new FlashJob(image, minidriver, factory);
    }

    public FirmwareFile image() {
        return image;
    }

    public HexImage minidriver() {
        return minidriver;
    }

    public Factory factory() {
        return factory;
    }

    /**
     * Fits the job to a chip. Where its layout is not known, the largest factory section of any flash at the image's
     * address is assumed.
     *
     * @param chips what the chip may be, from {@link Identity#chips()}
     * @throws BluetoothException if the image does not suit the chip, or would write what is protected
     */
    public Plan planFor(List<Chip> chips) {
        Optional<FlashLayout> known = chips.stream().findFirst().flatMap(Chip::flash);
        Optional<FlashLayout> found =
                known.or(() -> layoutsOf(image).max(Comparator.comparingInt(FlashLayout::factorySize)));
        boolean mayWriteFactory = factory == Factory.OVERWRITE || factory == Factory.ERASE_CHIP;
        if (found.isEmpty()) {
            if (!mayWriteFactory) {
                throw refusal("is not for any flash that is known, so the factory section cannot be protected. Give"
                        + " --overwrite-factory if the addresses are right.");
            }
            return new Plan(image.segments(), SAFE_WRITE_SIZE, List.of());
        }
        FlashLayout layout = found.get();
        for (Segment segment : image.segments()) {
            if (!holds(layout, segment)) {
                throw refusal("writes to " + VendorCommands.hex(segment.address()) + ", outside this chip's flash at "
                        + VendorCommands.hex(layout.base()) + ". Was it built for another chip?");
            }
        }
        if (factory == Factory.PROTECT && writesFactory(image, layout)) {
            throw refusal("writes to " + FACTORY_ADVICE);
        }
        long from = mayWriteFactory ? layout.base() : layout.base() + layout.factorySize();
        List<Segment> segments = image.segments().stream()
                .map(segment -> segment.slice(from, Long.MAX_VALUE))
                .filter(segment -> segment.size() > 0)
                .toList();
        if (segments.isEmpty()) {
            throw refusal("has nothing outside the factory section.");
        }
        List<String> warnings = factory == Factory.ERASE_CHIP && !writesFactory(image, layout)
                ? List.of("the image has no factory section, so the erased board has no address of its own.")
                : List.of();
        return new Plan(segments, known.map(FlashLayout::writeSize).orElse(SAFE_WRITE_SIZE), warnings);
    }

    private BluetoothException refusal(String problem) {
        return new BluetoothException(FirmwareInput.bad(image.name(), problem).getMessage() + " Nothing was written.");
    }

    private static Stream<FlashLayout> layoutsOf(FirmwareFile file) {
        List<Segment> segments = file.segments();
        return Chip.table().stream()
                .flatMap(chip -> chip.flash().stream())
                .filter(layout -> segments.stream().anyMatch(segment -> holds(layout, segment)));
    }

    private static boolean holds(FlashLayout layout, Segment segment) {
        return segment.address() >= layout.base() && segment.end() <= layout.base() + FLASH_SPAN;
    }

    private static boolean writesFactory(FirmwareFile file, FlashLayout layout) {
        return file.segments().stream()
                .anyMatch(segment ->
                        segment.address() < layout.base() + layout.factorySize() && segment.end() > layout.base());
    }
}
