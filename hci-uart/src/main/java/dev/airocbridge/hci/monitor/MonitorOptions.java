package dev.airocbridge.hci.monitor;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a {@link Monitor} listens. Immutable. */
public final class MonitorOptions {
    /** The SDK's default, and so the likeliest speed. */
    private static final int APPLICATION_BAUD = 3_000_000;

    final Port port;
    LineSettings line = LineSettings.DEFAULT.withBaud(APPLICATION_BAUD);
    boolean findsSpeed = true;

    @Nullable
    Path capture;

    final List<Consumer<? super MonitorEvent>> listeners = new ArrayList<>();

    private MonitorOptions(Port port) {
        this.port = port;
    }

    /**
     * The default options for a port: RTS/CTS and no parity. The speed is found by listening, starting at 3,000,000
     * baud.
     */
    public static MonitorOptions of(Port port) {
        return new MonitorOptions(port);
    }

    /** Listens at this speed only. */
    public MonitorOptions withBaud(int baud) {
        MonitorOptions copy = copy();
        copy.line = line.withBaud(baud);
        copy.findsSpeed = false;
        return copy;
    }

    /** Whether RTS and CTS are used, as they are by default. */
    public MonitorOptions withFlowControl(boolean on) {
        MonitorOptions copy = copy();
        copy.line = new LineSettings(line.baud(), on, line.parity());
        return copy;
    }

    /** The parity bit; none by default. */
    public MonitorOptions withParity(LineSettings.Parity parity) {
        MonitorOptions copy = copy();
        copy.line = line.withParity(parity);
        return copy;
    }

    /** Writes the HCI packets to a capture. A name that ends in {@code .pcap} or {@code .pcapng} gets the text too. */
    public MonitorOptions withCapture(Path file) {
        MonitorOptions copy = copy();
        copy.capture = file;
        return copy;
    }

    /** Adds a listener that hears every event from the first. It runs on the monitor's thread, and must not wait. */
    public MonitorOptions withListener(Consumer<? super MonitorEvent> listener) {
        MonitorOptions copy = copy();
        copy.listeners.add(listener);
        return copy;
    }

    private MonitorOptions copy() {
        MonitorOptions copy = new MonitorOptions(port);
        copy.line = line;
        copy.findsSpeed = findsSpeed;
        copy.capture = capture;
        copy.listeners.addAll(listeners);
        return copy;
    }
}
