package dev.airocbridge.hci.port;

import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Require;

/** A way to a controller, which can be opened again after it was lost. Safe for any thread. */
public interface Port {
    /**
     * A serial port such as {@code /dev/ttyUSB0} or {@code COM5}, a pty or a link to one; {@code
     * rfc2217://HOST:PORT} for one behind ser2net or labgrid; or {@code tcp:HOST:PORT} for plain bytes on a socket.
     *
     * @throws IllegalArgumentException if the name is empty, or a malformed network address
     */
    static Port of(String name) {
        return name.startsWith(TcpPort.PREFIX) ? TcpPort.parse(name) : serial(name, true, true);
    }

    /**
     * A serial port, here or at {@code rfc2217://HOST:PORT}, with DTR or RTS left off, for a board that has them wired to its reset or recovery pin; {@link #of}
     * asserts both. RTS is the driver's as long as there is flow control. Linux still pulses both as it opens a port.
     *
     * @throws IllegalArgumentException if the name is empty or malformed, or starts with {@code tcp:}
     */
    static Port serial(String name, boolean dtr, boolean rts) {
        Require.that(!name.startsWith(TcpPort.PREFIX), name + " is no serial port, so it has no DTR or RTS");
        return Rfc2217Port.isNamed(name) ? Rfc2217Port.parse(name, dtr, rts) : new SerialDevice(name, dtr, rts);
    }

    /**
     * Runs the hook when the JVM shuts down, while serial ports are still open. An ordinary shutdown hook races with
     * the serial library's, which closes them all.
     */
    static void beforeShutdown(Runnable hook) {
        SerialDevice.addShutdownHook(hook);
    }

    String name();

    /**
     * Opens the port with these settings.
     *
     * @throws dev.airocbridge.hci.error.ControllerException if the port is missing, busy, forbidden or unusable
     */
    ByteChannel open(LineSettings settings);

    /** The time that this port, and so any stack on it, runs on. */
    default Timebase timebase() {
        return Timebase.system();
    }
}
