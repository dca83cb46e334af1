package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Pty;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.error.ControllerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The USB socket that a board is plugged into: its power, and the pty that comes and goes with it. */
public final class Socket {
    private final Device device;
    private final Uart uart;
    private final boolean checksBaud;
    private final Alarm comeback;
    private @Nullable Path link;
    private @Nullable Path target;
    private boolean closed;

    public Socket(Device device, boolean checksBaud) {
        this.device = device;
        this.uart = device.uart();
        this.checksBaud = checksBaud;
        this.comeback = uart.timeline().alarm(this::replug);
    }

    public Path openPty() {
        if (uart.timeline().source().isVirtual()) {
            throw new IllegalStateException("a pty needs an emulator that runs in real time");
        }
        return Pty.open(uart, checksBaud);
    }

    /** Replaces a symbolic link, which a killed emulator may have left, but no other file. */
    public void openPty(Path at) {
        if (Files.exists(at, LinkOption.NOFOLLOW_LINKS) && !Files.isSymbolicLink(at)) {
            throw unusable(at, "a file that is not a symbolic link is there");
        }
        Path pty = openPty();
        try {
            Files.deleteIfExists(at);
            Files.createSymbolicLink(at, pty);
        } catch (IOException e) {
            uart.unplug();
            uart.plug();
            throw unusable(at, "its directory is missing or cannot be written to");
        }
        link = at;
        target = pty;
    }

    public void unplug() {
        comeback.cancel();
        removeLink();
        device.powerOff();
        uart.unplug();
    }

    public void unplugFor(long nanos) {
        unplug();
        comeback.after(nanos);
    }

    public void replug() {
        unplug();
        if (!closed) {
            uart.plug();
            device.powerUp();
            if (link != null) {
                openPty(link);
            }
        }
    }

    public void close() {
        closed = true;
        unplug();
    }

    /** Leaves a link that another emulator has taken over. */
    private void removeLink() {
        try {
            if (link != null
                    && Files.isSymbolicLink(link)
                    && Files.readSymbolicLink(link).equals(target)) {
                Files.delete(link);
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(Socket.class).warn("cannot remove {}: {}", link, e.toString());
        }
        target = null;
    }

    private static ControllerException unusable(Path at, String why) {
        return new ControllerException(
                ControllerException.Kind.PORT_UNUSABLE, "cannot link a pty at " + at + ": " + why);
    }
}
