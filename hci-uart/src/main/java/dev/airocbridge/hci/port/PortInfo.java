package dev.airocbridge.hci.port;

import dev.airocbridge.hci.port.internal.ListedPort;
import java.util.List;
import java.util.Optional;

/** A serial port that the system lists. The texts come from the device and have been made printable. Immutable. Applications do not implement it. */
public interface PortInfo {
    /** The port's name, as {@link Port#of} takes it. */
    String name();

    /** The product's or the driver's name for the port. */
    String description();

    /** The USB vendor ID, or -1. */
    int vendorId();

    /** The USB product ID, or -1. */
    int productId();

    /** The USB serial number, which the ports of one kit share; may be empty. */
    String serialNumber();

    /** The kind of AIROC kit that uses this USB bridge. Only a probe can tell for certain. */
    Optional<String> likelyKit();

    /** The ports that exist now, with the ports of one kit in their order. It sends nothing to any of them. */
    static List<PortInfo> list() {
        return ListedPort.all();
    }
}
