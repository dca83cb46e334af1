package dev.airocbridge.hci.spec;

import dev.airocbridge.hci.error.ControllerException;
import java.math.BigInteger;

/** What a controller said about itself at start-up. Immutable. Applications do not implement it. */
public interface ControllerInfo {
    /** Its versions and manufacturer. */
    LocalVersion version();

    /** Its public address; all zeros if it has none. */
    Address address();

    /** Page 0 of its LMP features. */
    long lmpFeatures();

    /** Its link layer features. */
    long leFeatures();

    /** The Supported Commands bitmap; bit 0 is octet 0, bit 0. */
    BigInteger supportedCommands();

    /** Its LE buffers, empty if LE shares those of BR/EDR. */
    AclBuffers dedicatedLeBuffers();

    /** Its BR/EDR buffers, empty if it has none. */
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

    /** @throws ControllerException of the kind {@code UNSUPPORTED}, unless it {@link #supportsLe()} */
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

    /** The buffers that LE data uses, be they its own or shared. */
    default AclBuffers leBuffers() {
        return dedicatedLeBuffers().isEmpty() ? bredrBuffers() : dedicatedLeBuffers();
    }

    private boolean hasLmpFeature(int bit) {
        return (lmpFeatures() >>> bit & 1) != 0;
    }
}
