package dev.airocbridge.cli.peer;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** The devices that one scan has heard, with the latest report of each. Safe for any thread. */
public final class DeviceList {
    private static final int MAX_DEVICES = 10_000;
    private static final int EARLIER_FRAMES = 4;
    private static final String ROW = "%-24s  %4s  %-11s  %s%n";
    private static final String DETAIL = "    %s%n";

    private final Map<Key, Reports> heard = new ConcurrentHashMap<>();
    private volatile boolean leftSomeOut;

    /** Each extended advertising set of a device has a row of its own. */
    private record Key(Address identity, OptionalInt set) {
        static Key of(ScanResult result) {
            return new Key(result.identity(), result.set());
        }
    }

    /**
     * What one row shows. A legacy advertiser has only one set, so a beacon with several frames sends them in turn.
     *
     * @param earlier the other data that the device sent, newest first
     */
    private record Reports(ScanResult latest, List<AdvertisingData> earlier) {
        Reports followedBy(Reports newer) {
            if (latest.isExtended()) {
                return newer;
            }
            // An advertisement that has since been joined by its scan response is not another frame.
            String now = GattText.hex(newer.latest.data().toBytes());
            return new Reports(
                    newer.latest,
                    Stream.concat(Stream.of(latest.data()), earlier.stream())
                            .filter(frame -> !now.startsWith(GattText.hex(frame.toBytes())))
                            .limit(EARLIER_FRAMES)
                            .toList());
        }
    }

    public void add(ScanResult result) {
        Key key = Key.of(result);
        if (heard.size() < MAX_DEVICES || heard.containsKey(key)) {
            heard.merge(key, new Reports(result, List.of()), Reports::followedBy);
        } else {
            leftSomeOut = true;
        }
    }

    /** The devices, with the strongest signal first. */
    public List<ScanResult> devices() {
        return heard.values().stream()
                .map(Reports::latest)
                .sorted(Comparator.comparingInt(
                                (ScanResult each) -> -each.rssi().orElse(Byte.MIN_VALUE))
                        .thenComparingLong(each -> each.identity().value())
                        .thenComparingInt(each -> each.set().orElse(-1)))
                .toList();
    }

    private Reports reportsOf(ScanResult device) {
        return Objects.requireNonNull(heard.get(Key.of(device)));
    }

    public Optional<String> warning() {
        return leftSomeOut
                ? Optional.of("only the first " + MAX_DEVICES + " devices are listed; a filter would leave fewer")
                : Optional.empty();
    }

    public ObjectNode toJson() {
        ObjectNode document = Json.object();
        Json.putLazily(document, "devices", devices(), device -> {
            ObjectNode node = describe(device);
            ArrayNode earlier = node.putArray("earlier_data");
            reportsOf(device).earlier().forEach(frame -> earlier.add(GattText.hex(frame.toBytes())));
            return node;
        });
        return document;
    }

    public void print(PrintWriter out, boolean filtered) {
        if (heard.isEmpty()) {
            out.println(filtered ? "No devices that match were heard." : "No devices were heard.");
        } else {
            out.printf(ROW, "ADDRESS", "RSSI", "CONNECTABLE", "NAME");
            devices().forEach(device -> printRows(device, out));
        }
    }

    private void printRows(ScanResult device, PrintWriter out) {
        AdvertisingData data = device.data();
        out.printf(
                ROW,
                device.identity(),
                device.rssi().isPresent() ? device.rssi().getAsInt() : "-",
                device.isConnectable() ? "yes" : "no",
                device.name().map(PeerText::escape).orElse("-"));
        if (!device.identity().equals(device.address())) {
            out.printf(DETAIL, "bonded, advertising as " + device.address());
        }
        if (device.isExtended()) {
            out.printf(DETAIL, extendedDetails(device));
        }
        List<String> shown = details(data, device.isTruncated());
        shown.forEach(line -> out.printf(DETAIL, line));
        reportsOf(device).earlier().stream()
                .flatMap(frame -> Stream.concat(
                        frame.name().filter(name -> !frame.name().equals(device.name())).stream()
                                .map(name -> "name " + PeerText.escape(name)),
                        details(frame, false).stream()))
                .distinct()
                .filter(line -> !shown.contains(line))
                .forEach(line -> out.printf(DETAIL, "earlier: " + line));
    }

    private static List<String> details(AdvertisingData data, boolean truncated) {
        List<String> lines = new ArrayList<>();
        data.serviceUuids().forEach(uuid -> lines.add("service " + UuidNames.describe(uuid)));
        data.serviceDataParts().forEach((uuid, parts) -> addParts("data of " + UuidNames.describe(uuid), parts, lines));
        data.manufacturerDataParts()
                .forEach((company, parts) -> addParts("manufacturer " + GattText.hex16(company), parts, lines));
        data.otherStructures().forEach((type, parts) -> addParts("AD type " + adType(type), parts, lines));
        if (data.unparsed().length > 0) {
            lines.add((truncated ? "cut off" : "malformed") + ", and not read: " + GattText.hex(data.unparsed()));
        }
        return lines;
    }

    private static String extendedDetails(ScanResult device) {
        return "extended advertising on " + device.phy().label()
                + (device.set().isPresent() ? ", set " + device.set().getAsInt() : "")
                + (device.radioPower().isPresent()
                        ? ", sent at " + device.radioPower().getAsInt() + " dBm"
                        : "")
                + (device.isTruncated() ? ", truncated: the end of its data was lost" : "");
    }

    private static void addParts(String label, List<byte[]> parts, List<String> lines) {
        parts.stream().map(GattText::hex).distinct().forEach(hex -> lines.add(label + ": " + hex));
    }

    private static String adType(int type) {
        return String.format(Locale.ROOT, "0x%02X", type);
    }

    private static <K> void putParts(ObjectNode node, Map<K, List<byte[]>> data, Function<K, String> naming) {
        data.forEach((key, parts) -> parts.stream().map(GattText::hex).forEach(node.putArray(naming.apply(key))::add));
    }

    static ObjectNode describe(ScanResult device) {
        ObjectNode node = Json.object();
        AdvertisingData data = device.data();
        node.put("address", device.identity().toString())
                .put("advertised_address", device.address().toString())
                .put("name", device.name().orElse(null))
                .put("connectable", device.isConnectable())
                .put("extended", device.isExtended())
                .put("phy", device.phy().label())
                .put("truncated", device.isTruncated());
        device.set().ifPresent(set -> node.put("set", set));
        device.radioPower().ifPresent(power -> node.put("radio_power", power));
        device.rssi().ifPresent(rssi -> node.put("rssi", rssi));
        data.txPower().ifPresent(power -> node.put("tx_power", power));
        data.appearance().ifPresent(appearance -> node.put("appearance", appearance));
        ArrayNode services = node.putArray("services");
        data.serviceUuids().forEach(uuid -> services.add(uuid.toString()));
        ObjectNode serviceData = node.putObject("service_data");
        data.serviceData().forEach((uuid, value) -> serviceData.put(uuid.toString(), GattText.hex(value)));
        ObjectNode manufacturers = node.putObject("manufacturer_data");
        data.manufacturerData()
                .forEach((company, value) -> manufacturers.put(GattText.hex16(company), GattText.hex(value)));
        putParts(node.putObject("service_data_parts"), data.serviceDataParts(), Uuid::toString);
        putParts(node.putObject("manufacturer_data_parts"), data.manufacturerDataParts(), GattText::hex16);
        putParts(node.putObject("other_structures"), data.otherStructures(), DeviceList::adType);
        data.flags().ifPresent(flags -> node.put("flags", flags));
        if (data.unparsed().length > 0) {
            node.put("unparsed", GattText.hex(data.unparsed()));
        }
        return node.put("advertisement", GattText.hex(device.advertisement().toBytes()))
                .put("scan_response", GattText.hex(device.scanResponse().toBytes()));
    }
}
