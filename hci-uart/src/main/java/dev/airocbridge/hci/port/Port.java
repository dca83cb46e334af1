package dev.airocbridge.hci.port;

import dev.airocbridge.hci.time.Timebase;

/** A way to a controller, which can be opened again after it was lost. Safe for any thread. */
public interface Port {
    /**
     * A serial port such as {@code /dev/ttyUSB0} or {@code COM5}, a pty or a link to one, or {@code tcp:HOST:PORT}.
     *
     * @throws IllegalArgumentException if the name is empty, or a malformed TCP address
     */
    static Port of(String name) {
        return name.startsWith(TcpPort.PREFIX) ? TcpPort.parse(name) : new SerialDevice(name);
    }

    /**
     * Runs the hook when the JVM shuts down, while serial ports are still open. An ordinary shutdown hook races with
     * the serial library's, which closes them all.
     */
    static void beforeShutdown(Runnable hook) {
        SerialDevice.addShutdownHook(hook);
    }

    String name();

    /** @throws dev.airocbridge.hci.error.ControllerException if the port is missing, busy, forbidden or unusable */
    ByteChannel open(LineSettings settings);

    /** The time that this port, and so any stack on it, runs on. */
    default Timebase timebase() {
        return Timebase.system();
    }
}
