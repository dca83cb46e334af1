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
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A port as the serial library lists it, and the USB bridges that AIROC kits use.
 *
 * @param listedSerial the serial number, or on Windows the interface of a composite device, such as {@code MI_02}
 */
public record ListedPort(String name, String description, int vendorId, int productId, String listedSerial)
        implements PortInfo {
    private record Kit(int vendor, int firstProduct, int lastProduct, String name) {}

    private static final int CYPRESS = 0x04B4;
    private static final String KITPROG3 = "KitProg3 kit";
    private static final List<Kit> KITS = List.of(
            new Kit(CYPRESS, 0x009B, 0x009B, "WICED Bluetooth kit"),
            new Kit(CYPRESS, 0xF900, 0xF900, "WICED Wi-Fi and Bluetooth kit"),
            new Kit(CYPRESS, 0xF154, 0xF155, KITPROG3),
            new Kit(CYPRESS, 0xF166, 0xF166, KITPROG3),
            new Kit(CYPRESS, 0x0000, 0xFFFF, "Cypress bridge, as on CYBT module kits"),
            new Kit(0x3016, 0x0001, 0x000E, "Ezurio kit"),
            new Kit(0x0403, 0x6010, 0x6010, "FTDI dual bridge, as on some kits"));

    public static List<PortInfo> all() {
        return arrange(Arrays.stream(SerialLibrary.call(SerialPort::getCommPorts))
                .map(ListedPort::describe)
                .toList());
    }

    /** Sorts the ports. macOS lists each port twice, and the one named tty, which is for incoming calls, is dropped. */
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

    static boolean isKitProg3(int vendorId, int productId) {
        return new ListedPort("", "", vendorId, productId, "").likelyKit().equals(Optional.of(KITPROG3));
    }

    /**
     * Whether the port is the first of its kit's two, which is usually HCI. Empty if that cannot be told. The two share
     * a serial number, except on Windows, where only their interface numbers are known.
     */
    public static Optional<Boolean> isFirstOfKit(PortInfo port, List<PortInfo> all) {
        List<PortInfo> alike = all.stream()
                .filter(other -> other.vendorId() == port.vendorId()
                        && other.productId() == port.productId()
                        && other.serialNumber().equals(port.serialNumber()))
                .toList();
        boolean byInterface = port.serialNumber().isEmpty();
        Function<PortInfo, String> place = byInterface ? ListedPort::usbInterface : PortInfo::name;
        List<String> places = (byInterface
                        ? alike.stream().map(place).distinct().sorted()
                        : alike.stream().map(place))
                .toList();
        return places.size() == 2 && !places.contains("")
                ? Optional.of(places.get(0).equals(place.apply(port)))
                : Optional.empty();
    }

    private static String usbInterface(PortInfo port) {
        return port instanceof ListedPort listed && listed.listedSerial.matches("(?i)MI_\\p{XDigit}{2}")
                ? listed.listedSerial
                : "";
    }

    @Override
    public String serialNumber() {
        return usbInterface(this).isEmpty() ? listedSerial : "";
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
