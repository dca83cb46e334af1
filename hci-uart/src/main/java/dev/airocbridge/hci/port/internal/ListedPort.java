package dev.airocbridge.hci.port.internal;

import com.fazecast.jSerialComm.SerialPort;
import dev.airocbridge.hci.port.PortInfo;
import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A port as the serial library lists it, and the USB bridges that AIROC kits use. */
public record ListedPort(String name, String description, int vendorId, int productId, String serialNumber)
        implements PortInfo {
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

    public static List<PortInfo> all() {
        return arrange(Arrays.stream(SerialLibrary.call(SerialPort::getCommPorts))
                .map(ListedPort::describe)
                .toList());
    }

    /** macOS lists each port twice, and the one named tty is for incoming calls. */
    public static List<PortInfo> arrange(List<ListedPort> ports) {
        Set<String> dialIn = ports.stream()
                .map(ListedPort::name)
                .filter(name -> name.startsWith("/dev/cu."))
                .map(name -> name.replace("/dev/cu.", "/dev/tty."))
                .collect(Collectors.toSet());
        return List.copyOf(ports.stream()
                .filter(port -> !dialIn.contains(port.name))
                .sorted(Comparator.comparing(ListedPort::sortKey))
                .toList());
    }

    private static ListedPort describe(SerialPort port) {
        String serial = String.valueOf(port.getSerialNumber());
        return new ListedPort(
                port.getSystemPortPath().replace("\\\\.\\", ""),
                Text.printable(String.valueOf(port.getPortDescription())),
                port.getVendorID(),
                port.getProductID(),
                serial.equals("Unknown") ? "" : Text.printable(serial));
    }

    /** Puts COM9 before COM10. */
    private String sortKey() {
        String stem = name.replaceFirst("\\d+$", "");
        return stem + String.format(Locale.ROOT, "%12s", name.substring(stem.length()));
    }

    @Override
    public Optional<String> likelyKit() {
        return KITS.stream()
                .filter(kit -> kit.vendor == vendorId && productId >= kit.firstProduct && productId <= kit.lastProduct)
                .map(Kit::name)
                .findFirst()
                .or(() -> description.contains("WICED") ? Optional.of("WICED kit") : Optional.empty());
    }
}
