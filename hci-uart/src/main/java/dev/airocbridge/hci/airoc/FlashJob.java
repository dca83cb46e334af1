package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.error.BadFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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

    /** @throws BadFileException if the files are swapped, or the image writes a factory section that is protected */
    public static FlashJob of(FirmwareFile image, HexImage minidriver, Factory factory) {
        FlashPlan.check(image, minidriver, factory);
        return new FlashJob(image, minidriver, factory, false, null);
    }

    /** Turns each refusal that rests on the image's or the chip's headers into a warning. */
    public FlashJob withForce(boolean force) {
        return new FlashJob(image, minidriver, factory, force, backup);
    }

    /**
     * Saves the factory section in this directory, as Intel HEX, before it is erased or overwritten. If that fails,
     * nothing is written. To put it back, flash that file with {@link Factory#OVERWRITE}.
     *
     * @param onSaved hears of the file at once, so that it is known even if flashing then fails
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
