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
 * What a flash job writes and erases on one chip, and the rules that protect the factory section.
 *
 * @param chip the chip, if it and its flash are known
 * @param layout the chip's flash, or else one that lies where the image does
 * @param segments the ranges to write
 * @param erases whether all of the flash is erased first
 */
public record FlashPlan(Optional<Chip> chip, Optional<FlashLayout> layout, List<Segment> segments, boolean erases) {
    /** The most bytes in one Write RAM that every documented minidriver accepts. */
    public static final int SAFE_WRITE_SIZE = 240;

    private static final String IN_JAVA = " In Java: FlashJob.of.";
    private static final String FACTORY_ADVICE = "the factory section, which holds the device address and keys. Give"
            + " --skip-factory to leave that part of the image out, or --overwrite-factory to write it.";

    /** The most bytes in one Write RAM. */
    public int writeSize() {
        return chip.flatMap(Chip::flash).map(FlashLayout::writeSize).orElse(SAFE_WRITE_SIZE);
    }

    /** Whether the factory section is erased or written, or may be as its place is not known. */
    public boolean replacesFactory() {
        return erases || layout.isEmpty() || writesFactory();
    }

    boolean writesFactory() {
        return layout.filter(flash -> writesFactory(segments, flash)).isPresent();
    }

    /** Whether anything is written behind the factory section. */
    public boolean hasApplication() {
        long factoryEnd =
                layout.map(flash -> flash.base() + flash.factorySize()).orElse(0L);
        return segments.stream().anyMatch(segment -> segment.end() > factoryEnd);
    }

    public static void checkMinidriver(HexImage minidriver) {
        if (layoutsOf(minidriver).findAny().isPresent()) {
            throw bad(minidriver, "is no minidriver: it writes to flash, not to RAM. Are the files swapped?");
        }
    }

    /** Refuses a job that is wrong for any chip, before a port is opened. */
    public static void check(FirmwareFile image, HexImage minidriver, FlashJob.Factory factory) {
        checkMinidriver(minidriver);
        if (image instanceof Patch && layoutsOf(image).findAny().isEmpty()) {
            throw bad(image, "is a patch for RAM. Load it with 'airoc firmware load'.");
        }
        Optional<FlashLayout> smallest = layoutsOf(image).min(Comparator.comparingInt(FlashLayout::factorySize));
        if (factory == FlashJob.Factory.PROTECT
                && smallest.filter(any -> writesFactory(image.segments(), any)).isPresent()) {
            throw bad(image, "writes to " + FACTORY_ADVICE + IN_JAVA);
        }
    }

    /**
     * Fits a job to a chip. Where its layout is not known, the largest factory section of any flash at the image's
     * address is assumed.
     *
     * @param chips what the chip may be, the likeliest first
     * @throws BluetoothException if the image does not suit the chip, or would write what is protected
     */
    public static FlashPlan of(FlashJob job, List<Chip> chips) {
        FirmwareFile image = job.image();
        FlashJob.Factory factory = job.factory();
        Optional<Chip> chip =
                chips.stream().findFirst().filter(first -> first.flash().isPresent());
        boolean erases = factory == FlashJob.Factory.ERASE_CHIP;
        Optional<FlashLayout> found = chip.flatMap(Chip::flash)
                .or(() -> layoutsOf(image).max(Comparator.comparingInt(FlashLayout::factorySize)));
        boolean mayWriteFactory = factory == FlashJob.Factory.OVERWRITE || erases;
        if (found.isEmpty()) {
            if (!mayWriteFactory) {
                throw refusal(
                        image,
                        "is not for any flash that is known, so the factory section cannot be protected. Give"
                                + " --overwrite-factory if the addresses are right.",
                        IN_JAVA);
            }
            return new FlashPlan(chip, found, image.segments(), erases);
        }
        FlashLayout layout = found.get();
        for (Segment segment : image.segments()) {
            boolean inside = chip.isPresent()
                    ? layout.fits(segment.address(), segment.size())
                    : layout.holds(segment.address(), segment.size());
            if (!inside) {
                throw refusal(
                        image,
                        "writes to " + segment + ", which ends outside this chip's flash at "
                                + VendorCommands.hex(layout.base()) + ". Was it built for another chip?");
            }
        }
        if (factory == FlashJob.Factory.PROTECT && writesFactory(image.segments(), layout)) {
            throw refusal(image, "writes to " + FACTORY_ADVICE, IN_JAVA);
        }
        long from = mayWriteFactory ? layout.base() : layout.base() + layout.factorySize();
        List<Segment> segments = image.segments().stream()
                .map(segment -> segment.slice(from, Long.MAX_VALUE))
                .filter(segment -> segment.size() > 0)
                .toList();
        if (segments.isEmpty()) {
            throw refusal(image, "has nothing outside the factory section.");
        }
        return new FlashPlan(chip, found, segments, erases);
    }

    private static BluetoothException refusal(FirmwareFile image, String problem) {
        return refusal(image, problem, "");
    }

    private static BluetoothException refusal(FirmwareFile image, String problem, String inJava) {
        return new BluetoothException(Text.printable(image.name()) + " " + problem + " Nothing was written." + inJava);
    }

    private static BadFileException bad(FirmwareFile file, String problem) {
        return new BadFileException(Text.printable(file.name()) + " " + problem);
    }

    /** The flash of each chip in the table. */
    static Stream<FlashLayout> layouts() {
        return Chip.table().stream().flatMap(chip -> chip.flash().stream());
    }

    private static Stream<FlashLayout> layoutsOf(FirmwareFile file) {
        List<Segment> segments = file.segments();
        return layouts()
                .filter(layout ->
                        segments.stream().anyMatch(segment -> layout.holds(segment.address(), segment.size())));
    }

    private static boolean writesFactory(List<Segment> segments, FlashLayout layout) {
        return segments.stream().anyMatch(segment -> layout.touchesFactory(segment.address(), segment.size()));
    }
}
