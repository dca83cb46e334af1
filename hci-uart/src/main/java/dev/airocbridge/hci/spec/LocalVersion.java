package dev.airocbridge.hci.spec;

/**
 * The answer to Read Local Version Information, Core Vol 4, Part E, 7.4.1. Immutable.
 *
 * @param hciVersion 9 for Bluetooth 5.0, and so on
 * @param hciRevision on AIROC chips the low 12 bits are the patch's build
 * @param lmpVersion numbered like the HCI version
 * @param manufacturer the company identifier
 * @param lmpSubversion on AIROC chips a hint at the part
 */
public record LocalVersion(int hciVersion, int hciRevision, int lmpVersion, int manufacturer, int lmpSubversion) {
    /** Whether the manufacturer is Broadcom, Cypress or Infineon, whose chips all take the AIROC vendor commands. */
    public boolean isAiroc() {
        return manufacturer == 0x000F || manufacturer == 0x0131 || manufacturer == 0x0009;
    }
}
