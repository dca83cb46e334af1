package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Timebase;

/** A board's serial port inside this process. Like a real one, it has one user at a time. */
public final class MemoryPort implements Port {
    private final String name;
    private final Uart uart;

    public MemoryPort(String name, Uart uart) {
        this.name = name;
        this.uart = uart;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        return uart.timeline.call(() -> {
            if (!uart.isPlugged()) {
                throw new ControllerException(Kind.PORT_MISSING, name + " does not exist: the board is unplugged.");
            }
            if (uart.host() != null) {
                throw new ControllerException(Kind.PORT_BUSY, name + " is in use. Close whatever has it open.");
            }
            MemoryChannel channel = new MemoryChannel(uart, settings);
            uart.attach(channel);
            return channel;
        });
    }

    @Override
    public Timebase timebase() {
        return uart.timeline.source();
    }

    @Override
    public String toString() {
        return name;
    }
}
