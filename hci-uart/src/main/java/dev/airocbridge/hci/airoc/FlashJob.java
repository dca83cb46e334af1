package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.error.BadFileException;

/** An image, the minidriver that programs it, and what they may destroy. Immutable. */
public final class FlashJob {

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
        FlashPlan.check(image, minidriver, factory);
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
}
