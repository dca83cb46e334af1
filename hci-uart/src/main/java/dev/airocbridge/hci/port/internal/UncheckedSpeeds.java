package dev.airocbridge.hci.port.internal;

/** A channel that may accept a speed which its adapter does not reach, with no way to find that out. */
public interface UncheckedSpeeds {
    /** The highest speed to choose for a user who named none. A chip is lost at one that the adapter lacks. */
    int highestSafeBaud();

    /**
     * Linux's cdc-acm driver ignores the device's answer to a change of speed. Behind it, Infineon's SDK runs the kits
     * that have a KitProg3 at 3,000,000 baud, and the module kits at 1,000,000.
     */
    static int highestSafeBaud(String device, int vendorId, int productId) {
        if (!device.startsWith("/dev/ttyACM")) {
            return Integer.MAX_VALUE;
        }
        return ListedPort.isKitProg3(vendorId, productId) ? 3_000_000 : 1_000_000;
    }
}
