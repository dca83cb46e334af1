package dev.airocbridge.hci.airoc;

import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Company identifiers from the Bluetooth Assigned Numbers. */
final class Manufacturers {
    /** Infineon, Broadcom and Cypress. A patch can change which of them a chip reports. */
    private static final Set<Integer> AIROC = Set.of(0x0009, 0x000F, 0x0131);

    private static final Map<Integer, String> NAMES = Map.ofEntries(
            Map.entry(0x0002, "Intel"),
            Map.entry(0x0009, "Infineon"),
            Map.entry(0x000A, "CSR"),
            Map.entry(0x000D, "Texas Instruments"),
            Map.entry(0x000F, "Broadcom"),
            Map.entry(0x001D, "Qualcomm"),
            Map.entry(0x0025, "NXP"),
            Map.entry(0x0030, "STMicroelectronics"),
            Map.entry(0x0046, "MediaTek"),
            Map.entry(0x0059, "Nordic"),
            Map.entry(0x005D, "Realtek"),
            Map.entry(0x0131, "Cypress"),
            Map.entry(0x02E5, "Espressif"),
            Map.entry(0x02FF, "Silicon Labs"),
            Map.entry(0x05F1, "Linux Foundation"));

    private Manufacturers() {}

    static boolean isAiroc(int manufacturer) {
        return AIROC.contains(manufacturer);
    }

    static String name(int manufacturer) {
        return NAMES.getOrDefault(manufacturer, String.format(Locale.ROOT, "company 0x%04X", manufacturer));
    }
}
