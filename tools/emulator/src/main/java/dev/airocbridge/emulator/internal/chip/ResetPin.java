package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.error.BadFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/**
 * A chip's reset pin, and a shell script with which other programs pulse it. The script leaves an empty file beside
 * itself, named after the mode, and waits until the pin has been pulsed and the file is gone.
 */
public final class ResetPin {
    private static final long POLL = 20 * Timeline.MILLISECOND;
    private static final String SCRIPT = """
            #!/bin/sh
            # Resets an emulated board. A pty has no RTS, so the mode is an argument, or else AIROC_RESET_MODE.
            mode=${1:-${AIROC_RESET_MODE:-normal}}
            case $mode in normal | download) ;; *) echo "usage: $0 [normal|download]" >&2; exit 2 ;; esac
            : > "$0.$mode" || exit 1
            tries=0
            while [ -e "$0.$mode" ]; do
                tries=$((tries + 1))
                if [ $tries -gt 250 ]; then rm -f "$0.$mode"; echo "the emulator is not running" >&2; exit 1; fi
                sleep 0.02
            done
            """;

    private final Device device;
    private final Alarm poll;
    private @Nullable Path script;

    public ResetPin(Device device) {
        this.device = device;
        this.poll = device.uart().timeline().alarm(this::serveRequests);
    }

    /**
     * Resets the chip, into download mode if the host asserts RTS.
     *
     * @param rtsOnPty what the host's RTS is taken to be where the line does not carry it
     */
    public void pulse(boolean rtsOnPty) {
        if (!device.uart().isPlugged()) {
            return;
        }
        if (device.uart().hostRts(rtsOnPty)) {
            device.restart(BootMode.DOWNLOAD, 0);
        } else {
            device.powerUp();
        }
        device.host().excuseBreaches();
    }

    /** Writes the script. It replaces a script that an emulator has left behind, but no other file. */
    public void writeScript(Path file) {
        close();
        try {
            if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
                    && Files.size(file) == SCRIPT.length()
                    && Files.readString(file).equals(SCRIPT)) {
                Files.delete(file);
            }
            Files.writeString(file, SCRIPT, StandardOpenOption.CREATE_NEW);
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
        } catch (IOException | UnsupportedOperationException e) {
            throw new BadFileException(
                    "cannot write the reset script " + file + ": another file is in the way, or its folder is missing"
                            + " or not writable.",
                    e);
        }
        script = file;
        serveRequests();
    }

    public void close() {
        poll.cancel();
        if (script != null) {
            script.toFile().delete();
            script = null;
        }
    }

    private void serveRequests() {
        serve("normal", false);
        serve("download", true);
        poll.after(POLL);
    }

    /**
     * Pulses the pin if this mode's request file exists. The file is removed first, so that one which cannot be removed
     * does not hold the chip in reset.
     */
    private void serve(String mode, boolean rts) {
        Path request = Path.of(script + "." + mode);
        if (request.toFile().delete()) { // the host's next bytes wait for the timeline's lock, which is held here
            pulse(rts);
        }
    }
}
