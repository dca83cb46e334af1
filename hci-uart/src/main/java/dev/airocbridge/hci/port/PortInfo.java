package dev.airocbridge.hci.port;

import com.fazecast.jSerialComm.SerialPort;
import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A serial port that the system lists. The texts come from the device and have been made printable.
 *
 * @param name what {@link Port#of} takes
 * @param description the product's or the driver's name for it
 * @param vendorId the USB vendor, or -1
 * @param productId the USB product, or -1
 * @param serialNumber the USB serial number, which the ports of one kit share; may be empty
 */
public record PortInfo(String name, String description, int vendorId, int productId, String serialNumber) {
    private record Kit(int vendor, int firstProduct, int lastProduct, String name) {}

    private static final int CYPRESS = 0x04B4;
    private static final List<Kit> KITS = List.of(
            new Kit(CYPRESS, 0x009B, 0x009B, "WICED Bluetooth kit"),
            new Kit(CYPRESS, 0xF900, 0xF900, "WICED Wi-Fi and Bluetooth kit"),
            new Kit(CYPRESS, 0xF154, 0xF155, "KitProg3 kit"),
            new Kit(CYPRESS, 0xF166, 0xF166, "KitProg3 kit"),
            new Kit(CYPRESS, 0x0000, 0xFFFF, "Cypress bridge, as on CYBT module kits"),
            new Kit(0x3016, 0x0001, 0x000E, "Ezurio kit"),
            new Kit(0x0403, 0x6010, 0x6010, "FTDI dual bridge, as on some kits"));

    /** The ports that exist now, with the ports of one kit in their order. It sends nothing to any of them. */
    public static List<PortInfo> list() {
        return Arrays.stream(SerialPort.getCommPorts())
                .map(PortInfo::describe)
                .sorted(Comparator.comparing(PortInfo::sortKey))
                .toList();
    }

    private static PortInfo describe(SerialPort port) {
        String serial = String.valueOf(port.getSerialNumber());
        return new PortInfo(
                port.getSystemPortPath().replace("\\\\.\\", ""),
                Text.printable(String.valueOf(port.getPortDescription())),
                port.getVendorID(),
                port.getProductID(),
                serial.equals("Unknown") ? "" : Text.printable(serial));
    }

    /** Puts COM9 before COM10. */
    String sortKey() {
        String stem = name.replaceFirst("\\d+$", "");
        return stem + String.format(Locale.ROOT, "%12s", name.substring(stem.length()));
    }

    /** The kind of AIROC kit that uses this USB bridge. Only a probe can tell for certain. */
    public Optional<String> likelyKit() {
        return KITS.stream()
                .filter(kit -> kit.vendor == vendorId && productId >= kit.firstProduct && productId <= kit.lastProduct)
                .map(Kit::name)
                .findFirst()
                .or(() -> description.contains("WICED") ? Optional.of("WICED kit") : Optional.empty());
    }
}
