package dev.airocbridge.hci.port.internal;

import dev.airocbridge.hci.port.LineSettings.Parity;
import java.util.OptionalInt;

/** The system's settings of one serial port. Each setter applies all of them again, and says whether that worked. */
public interface SerialDriver {
    boolean setSpeedAndParity(int baud, Parity parity);

    boolean setFlowControl(boolean on);

    boolean setDtr(boolean on);

    boolean setRts(boolean on);

    /** The speed that the system says the port has. Asking can take milliseconds, and asserts DTR and RTS. */
    OptionalInt reportedBaud();
}
