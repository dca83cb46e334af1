package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.error.BadFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An image to flash, the minidriver that programs it, and whether the factory section may be replaced. Immutable. */
public final class FlashJob {

    /** What becomes of the factory (static) section, which holds the device address and keys. */
    public enum Factory {
        /** Refuses an image that writes to the factory section. */
        PROTECT,
        /** Leaves out the image's bytes for the factory section, as in an upgrade. */
        SKIP,
        /** Writes the image's bytes for the factory section too. */
        OVERWRITE,
        /** The whole flash is erased first, and then the whole image is written. */
        ERASE_CHIP
    }

    private final FirmwareFile image;
    private final HexImage minidriver;
    private final Factory factory;
    private final boolean forced;
    private final @Nullable Backup backup;

    private record Backup(Path directory, Consumer<Path> listener) {}

    private FlashJob(
            FirmwareFile image, HexImage minidriver, Factory factory, boolean forced, @Nullable Backup backup) {
        this.forced = forced;
        this.backup = backup;
        this.image = image;
        this.minidriver = minidriver;
        this.factory = factory;
    }

    /**
     * A job that flashes this image through this minidriver.
     *
     * @throws BadFileException if the files are swapped, or the image writes a factory section that is protected
     */
    public static FlashJob of(FirmwareFile image, HexImage minidriver, Factory factory) {
        FlashPlan.check(image, minidriver, factory);
        return new FlashJob(image, minidriver, factory, false, null);
    }

    /**
     * Flashes even if the image's or the chip's section headers suggest that the board will not boot. Each such refusal
     * becomes a warning.
     */
    public FlashJob withForce(boolean force) {
        return new FlashJob(image, minidriver, factory, force, backup);
    }

    /**
     * Saves the factory section in this directory, as Intel HEX, before it is erased or overwritten. If that fails,
     * nothing is written. To put it back, flash that file with {@link Factory#OVERWRITE}.
     *
     * @param onSaved is given the file's path at once, so that it is known even if flashing then fails
     */
    public FlashJob withBackup(Path directory, Consumer<Path> onSaved) {
        return new FlashJob(image, minidriver, factory, forced, new Backup(directory, onSaved));
    }

    public boolean isForced() {
        return forced;
    }

    public Optional<Path> backupDirectory() {
        return Optional.ofNullable(backup).map(Backup::directory);
    }

    public Consumer<Path> backupListener() {
        return backup == null ? file -> {} : backup.listener();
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
