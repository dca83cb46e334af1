package dev.airocbridge.hci.spec;

import java.math.BigInteger;

/**
 * What a controller said about itself at start-up.
 *
 * @param version its versions and manufacturer
 * @param address its public address; all zeros if it has none
 * @param lmpFeatures page 0 of its LMP features
 * @param leFeatures its link layer features
 * @param supportedCommands the Supported Commands bitmap; bit 0 is octet 0, bit 0
 * @param dedicatedLeBuffers its LE buffers, empty if LE shares those of BR/EDR
 * @param bredrBuffers its BR/EDR buffers, empty if it has none
 */
public record ControllerInfo(
        LocalVersion version,
        Address address,
        long lmpFeatures,
        long leFeatures,
        BigInteger supportedCommands,
        AclBuffers dedicatedLeBuffers,
        AclBuffers bredrBuffers) {
    private static final int BREDR_NOT_SUPPORTED = 37;
    private static final int LE_SUPPORTED = 38;

    public boolean supports(LeFeature feature) {
        return feature.isIn(leFeatures);
    }

    /** Whether the controller claims the command. Vendor commands have no bit, and go by the manufacturer. */
    public boolean supports(Opcode opcode) {
        if (opcode.bit() != Opcode.NO_BIT) {
            return supportedCommands.testBit(opcode.bit());
        }
        return opcode == Opcode.READ_LOCAL_SUPPORTED_COMMANDS || version.isAiroc();
    }

    public boolean supportsLe() {
        return (lmpFeatures >>> LE_SUPPORTED & 1) != 0;
    }

    public boolean supportsBredr() {
        return (lmpFeatures >>> BREDR_NOT_SUPPORTED & 1) == 0;
    }

    /** The buffers that LE data uses, be they its own or shared. */
    public AclBuffers leBuffers() {
        return dedicatedLeBuffers.isEmpty() ? bredrBuffers : dedicatedLeBuffers;
    }
}
