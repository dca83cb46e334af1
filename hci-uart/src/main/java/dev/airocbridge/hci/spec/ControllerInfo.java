package dev.airocbridge.hci.spec;

import dev.airocbridge.hci.error.ControllerException;
import java.math.BigInteger;

/** What a controller said about itself at start-up. Immutable. Applications do not implement it. */
public interface ControllerInfo {
    /** The controller's versions and manufacturer. */
    LocalVersion version();

    /** The controller's public address; all zeros if it has none. */
    Address address();

    /** Page 0 of the controller's LMP features. */
    long lmpFeatures();

    /** The controller's link layer features. */
    long leFeatures();

    /** The Supported Commands bitmap; bit 0 is octet 0, bit 0. */
    BigInteger supportedCommands();

    /** The controller's LE buffers, empty if LE shares those of BR/EDR. */
    AclBuffers dedicatedLeBuffers();

    /** The controller's BR/EDR buffers, empty if it has none. */
    AclBuffers bredrBuffers();

    default boolean supports(LeFeature feature) {
        return feature.isIn(leFeatures());
    }

    /** Whether the controller claims the command. Vendor commands have no bit, and go by the manufacturer. */
    default boolean supports(Opcode opcode) {
        if (opcode.bit() != Opcode.NO_BIT) {
            return opcode.isIn(supportedCommands());
        }
        return opcode == Opcode.READ_LOCAL_SUPPORTED_COMMANDS || version().isAiroc();
    }

    default boolean supportsLe() {
        return hasLmpFeature(38); // LE Supported (Controller)
    }

    /**
     * Checks that the controller has LE.
     *
     * @throws ControllerException of the kind {@code UNSUPPORTED} if it has not
     */
    default void requireLe() {
        if (!supportsLe()) {
            throw new ControllerException(
                    ControllerException.Kind.UNSUPPORTED,
                    "the chip has no Bluetooth LE: its features claim BR/EDR only. Use a chip that has LE.");
        }
    }

    default boolean supportsBredr() {
        return !hasLmpFeature(37); // BR/EDR Not Supported
    }

    /** The buffers that LE data uses, whether dedicated or shared with BR/EDR. */
    default AclBuffers leBuffers() {
        return dedicatedLeBuffers().isEmpty() ? bredrBuffers() : dedicatedLeBuffers();
    }

    private boolean hasLmpFeature(int bit) {
        return (lmpFeatures() >>> bit & 1) != 0;
    }
}
