package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Pty;
import dev.airocbridge.emulator.internal.line.PtyLink;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.error.ControllerException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The USB socket that a board is plugged into: its power, and the pty that comes and goes with it. */
public final class Socket {
    private final Device device;
    private final Uart uart;
    private final boolean checksBaud;
    private final Alarm comeback;
    private @Nullable Path linkAt;
    private @Nullable PtyLink link;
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

    public void openPty(Path at) {
        Path pty = openPty();
        try {
            link = PtyLink.create(at, pty);
        } catch (ControllerException e) {
            uart.unplug();
            uart.plug();
            throw e;
        }
        linkAt = at;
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
            if (linkAt != null) {
                openPty(linkAt);
            }
        }
    }

    public void close() {
        closed = true;
        unplug();
    }

    private void removeLink() {
        if (link != null) {
            link.close();
            link = null;
        }
    }
}
