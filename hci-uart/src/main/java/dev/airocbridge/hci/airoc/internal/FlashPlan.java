package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.FirmwareFile;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashLayout;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.util.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a flash job comes to on one chip, and the rules that protect the factory section.
 *
 * @param segments the ranges to write
 * @param writeSize the most bytes in one Write RAM
 * @param warnings what the user should know
 */
public record FlashPlan(List<Segment> segments, int writeSize, List<String> warnings) {
    private static final int SAFE_WRITE_SIZE = 240;
    private static final String FACTORY_ADVICE = "the factory section, which holds the device address and keys. Give"
            + " --skip-factory to leave that part of the image out, or --overwrite-factory to write it.";

    /** Refuses what is wrong on any chip, before one is asked. */
    public static void check(FirmwareFile image, HexImage minidriver, FlashJob.Factory factory) {
        if (layoutsOf(minidriver).findAny().isPresent()) {
            throw bad(minidriver, "is no minidriver: it writes to flash, not to RAM. Are the files swapped?");
        }
        if (image instanceof Patch && layoutsOf(image).findAny().isEmpty()) {
            throw bad(image, "is a patch for RAM. Load it with 'airoc firmware load'.");
        }
        Optional<FlashLayout> smallest = layoutsOf(image).min(Comparator.comparingInt(FlashLayout::factorySize));
        if (factory == FlashJob.Factory.PROTECT
                && smallest.filter(any -> writesFactory(image, any)).isPresent()) {
            throw bad(image, "writes to " + FACTORY_ADVICE);
        }
    }

    /**
     * Fits a job to a chip. Where its layout is not known, the largest factory section of any flash at the image's
     * address is assumed.
     *
     * @param chips what the chip may be, from {@link Identity#chips()}
     * @throws BluetoothException if the image does not suit the chip, or would write what is protected
     */
    public static FlashPlan of(FlashJob job, List<Chip> chips) {
        FirmwareFile image = job.image();
        FlashJob.Factory factory = job.factory();
        Optional<FlashLayout> known = chips.stream().findFirst().flatMap(Chip::flash);
        Optional<FlashLayout> found =
                known.or(() -> layoutsOf(image).max(Comparator.comparingInt(FlashLayout::factorySize)));
        boolean mayWriteFactory = factory == FlashJob.Factory.OVERWRITE || factory == FlashJob.Factory.ERASE_CHIP;
        if (found.isEmpty()) {
            if (!mayWriteFactory) {
                throw refusal(
                        image,
                        "is not for any flash that is known, so the factory section cannot be protected. Give"
                                + " --overwrite-factory if the addresses are right.");
            }
            return new FlashPlan(image.segments(), SAFE_WRITE_SIZE, List.of());
        }
        FlashLayout layout = found.get();
        for (Segment segment : image.segments()) {
            if (!layout.holds(segment.address(), segment.size())) {
                throw refusal(
                        image,
                        "writes to " + VendorCommands.hex(segment.address()) + ", outside this chip's flash at "
                                + VendorCommands.hex(layout.base()) + ". Was it built for another chip?");
            }
        }
        if (factory == FlashJob.Factory.PROTECT && writesFactory(image, layout)) {
            throw refusal(image, "writes to " + FACTORY_ADVICE);
        }
        long from = mayWriteFactory ? layout.base() : layout.base() + layout.factorySize();
        List<Segment> segments = image.segments().stream()
                .map(segment -> segment.slice(from, Long.MAX_VALUE))
                .filter(segment -> segment.size() > 0)
                .toList();
        if (segments.isEmpty()) {
            throw refusal(image, "has nothing outside the factory section.");
        }
        List<String> warnings = factory == FlashJob.Factory.ERASE_CHIP && !writesFactory(image, layout)
                ? List.of("the image has no factory section, so the erased board has no address of its own.")
                : List.of();
        return new FlashPlan(segments, known.map(FlashLayout::writeSize).orElse(SAFE_WRITE_SIZE), warnings);
    }

    private static BluetoothException refusal(FirmwareFile image, String problem) {
        return new BluetoothException(Text.printable(image.name()) + " " + problem + " Nothing was written.");
    }

    private static BadFileException bad(FirmwareFile file, String problem) {
        return new BadFileException(Text.printable(file.name()) + " " + problem);
    }

    private static Stream<FlashLayout> layoutsOf(FirmwareFile file) {
        List<Segment> segments = file.segments();
        return Chip.table().stream()
                .flatMap(chip -> chip.flash().stream())
                .filter(layout ->
                        segments.stream().anyMatch(segment -> layout.holds(segment.address(), segment.size())));
    }

    private static boolean writesFactory(FirmwareFile file, FlashLayout layout) {
        return file.segments().stream().anyMatch(segment -> layout.touchesFactory(segment.address(), segment.size()));
    }
}
