package dev.airocbridge.hci.monitor;

import dev.airocbridge.hci.error.BluetoothException;

/** The application on a monitored board has crashed. */
public final class CrashException extends BluetoothException {
    private final transient Crash crash;

    public CrashException(String portName, Crash crash) {
        super("the application on " + portName + " crashed: " + crash);
        this.crash = crash;
    }

    /** The registers and the RAM. */
    public Crash crash() {
        return crash;
    }
}
