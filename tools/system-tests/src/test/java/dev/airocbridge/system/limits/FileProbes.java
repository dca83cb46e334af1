package dev.airocbridge.system.limits;

import dev.airocbridge.bench.report.Baseline;
import dev.airocbridge.gatt.db.file.DatabaseFile;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.boards.BoardFile;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Files larger than users bring, which must load, and files past each limit, in the shapes that cost most memory. */
final class FileProbes {
    private static final String BAD = "BadFileException: .*";
    private static final String RESTART = raw("4E FC 04 FF FF FF FF");
    private static final String HEX_END = ":00000001FF\n";
    private static final String BONDS = "{\"version\":1,\"identities\":[],\"bonds\":[";
    private static final String RUNS = "{\"version\":1,\"runs\":[";

    private FileProbes() {}

    static List<Probe> all() {
        return Stream.of(firmware(), cybt(), tables(), stores(), boards())
                .flatMap(List::stream)
                .toList();
    }

    private static List<Probe> firmware() {
        IntFunction<String> full = i -> raw("4C FC FF 00") + (char) (i & 0xFF) + (char) (i >> 8) + "\0".repeat(252);
        IntFunction<String> tiny = i -> raw("4C FC 05 00 00 20 00 01");
        return List.of(
                new Probe(
                        "hcd, 3.9 MiB",
                        "OK: 16001",
                        () -> Patch.read(file("a.hcd", "", 16_000, full, RESTART))
                                .records()),
                new Probe("hcd, size", BAD + "larger than 4 MiB", () -> Patch.read(huge("a.hcd", raw("4C FC")))),
                new Probe(
                        "hcd, records",
                        BAD + "100000 records",
                        () -> Patch.read(file("a.hcd", "", 400_000, tiny, RESTART))),
                new Probe(
                        "hex, 5 MiB of flash",
                        "OK: 5242880",
                        () -> HexImage.read(hex(5 << 16, 16, 16)).payloadBytes()),
                new Probe("hex, size", BAD + "larger than 16 MiB", () -> HexImage.read(huge("a.hex", ":00000001FF"))),
                new Probe(
                        "hex, 65,536 ranges",
                        "OK: 65536$",
                        () -> HexImage.read(hex(65_536, 1, 2)).payloadBytes()),
                new Probe("hex, ranges", BAD + "65536 separate ranges", () -> HexImage.read(hex(300_000, 1, 2))),
                new Probe(
                        "hex, one line",
                        BAD + "line 1 is longer than 4096 characters",
                        () -> HexImage.read(file("a.hex", ":", 16_000, i -> "0".repeat(1000), ""))),
                new Probe(
                        "hex, not ASCII",
                        BAD + "line 1 is longer than 4096 characters",
                        () -> HexImage.read(file("a.hex", ":", 16_000, i -> "\377".repeat(1000), ""))));
    }

    private static List<Probe> boards() {
        IntFunction<String> board = i -> "[b" + i + "]\nreset-command = " + "x ".repeat(2000) + "\n";
        return List.of(
                new Probe(
                        "boards, 256",
                        "OK: 256$",
                        () -> BoardFile.read(file("a.ini", "", 256, board, ""))
                                .boards()
                                .size()),
                new Probe("boards, size", BAD + "larger than 1 MiB", () -> BoardFile.read(huge("a.ini", "[a]"))),
                new Probe(
                        "boards, count",
                        BAD + "more than 256 boards",
                        () -> BoardFile.read(file("a.ini", "", 257, board, ""))),
                new Probe(
                        "boards, one line",
                        BAD + "4096 characters",
                        () -> BoardFile.read(file("a.ini", "[", 1000, i -> "a".repeat(1000), ""))));
    }

    private static List<Probe> cybt() {
        String characteristic = """
                <Characteristic type="org.bluetooth.characteristic.custom"><CharacteristicProperties>
                <Property id="DisplayName" value="C%d"/><Property id="UUID" value="%04X"/></CharacteristicProperties>
                %s</Characteristic>""";
        String head = """
                <Configuration app="BT"><Profiles><Profile name="GATT"><ProfileRoles><ProfileRole type="Server">
                <Services><Service type="org.bluetooth.service.custom"><ServiceProperties>
                <Property id="DisplayName" value="S"/><Property id="UUID" value="FFF0"/></ServiceProperties>
                <Characteristics>""";
        String tail = "</Characteristics></Service></Services></ProfileRole></ProfileRoles></Profile></Profiles>"
                + "</Configuration>";
        String bulk = (" ".repeat(40) + "<Property id=\"Comment\" value=\"false\"/>\n").repeat(60);
        IntFunction<String> each = i -> characteristic.formatted(i, 0x8000 + i, bulk);
        IntFunction<String> entity = i -> "<!ENTITY e%d '&e%d;&e%<d;'>".formatted(i + 1, i);
        String crowded = IntStream.range(0, 26)
                .mapToObj(i -> " " + (char) ('a' + i) + "='1'")
                .reduce("<b", String::concat);
        return List.of(
                new Probe("cybt, 500 characteristics", "OK: 1001", () -> load(file("a.cybt", head, 500, each, tail))),
                new Probe("cybt, size", BAD + "larger than 3 MiB.*-Xmx.* 16$", () -> load(huge("a.cybt", "<a>"))),
                new Probe(
                        "cybt, elements",
                        BAD + "more than 1[01]\\d{4} elements.*-Xmx.* 500000$",
                        () -> load(file("a.cybt", "<a>", 200_000, i -> "<b c='1'/>", "</a>"))),
                new Probe(
                        "cybt, attributes",
                        BAD + "not a Bluetooth Configurator file",
                        () -> load(file("a.cybt", "<a>", 15_000, i -> crowded + "/>", "</a>"))),
                new Probe(
                        "cybt, DOCTYPE",
                        BAD + "a DOCTYPE",
                        () -> load(file("a.cybt", "<!DOCTYPE a [", 30, entity, "]><a>&e30;</a>"))),
                new Probe("cybt, depth", BAD + "64 deep", () -> load(file("a.cybt", "", 100_000, i -> "<a>", ""))));
    }

    private static List<Probe> tables() {
        String start = "const uint8_t gatt_database[] = { PRIMARY_SERVICE_UUID16(1, 0xFFF0),\n";
        IntFunction<String> row = i -> "CHARACTERISTIC_UUID16(%d, %d, 0xFFF1, 2, 2),\n".formatted(2 * i + 2, 2 * i + 3);
        IntFunction<String> doubling = i -> "#define M%d M%d M%<d\n".formatted(i + 1, i);
        IntFunction<String> comment = i -> "//" + "x".repeat(997) + "\n";
        IntFunction<String> service =
                i -> "" + (char) (i % 0xFFFF + 1 & 0xFF) + (char) (i % 0xFFFF + 1 >> 8) + raw("02 04 00 28 00 18");
        String tokens = BAD + "more than 2[56]\\d{4} tokens.*-Xmx.* 3000000$";
        return List.of(
                new Probe("C, 10,001 attributes", "OK: 10001", () -> load(file("a.c", start, 5000, row, "};"))),
                new Probe("C, tokens", tokens, () -> load(file("a.c", "", 300_000, i -> "n" + i + "\n", ""))),
                new Probe("C, macros", tokens, () -> load(file("a.c", "", 40, doubling, "M40"))),
                new Probe("C, unknown constants", tokens, () -> load(file("a.c", "enum {", 40_000, i -> "a=b,", "};"))),
                new Probe(
                        "C, large includes", tokens, () -> load(file("a.c", "#include \"a.c\"\n", 2000, comment, ""))),
                new Probe(
                        "C, include depth",
                        BAD + "100 deep",
                        () -> load(file("a.c", "#include \"a.c\"\n", 0, row, ""))),
                new Probe(
                        "C, brackets",
                        BAD + "100 deep",
                        () -> load(file(
                                "a.c",
                                start + "PRIMARY_SERVICE_UUID16(2, ",
                                1,
                                i -> "(".repeat(5000) + 1 + ")".repeat(5000),
                                ")};"))),
                new Probe(
                        "C, array",
                        BAD + "1048577 items.*1048576",
                        () -> load(file(
                                "a.c",
                                "uint8_t a[1048577] = {0};" + start + "PRIMARY_SERVICE_UUID16(sizeof(a), 0xFFF0)};",
                                0,
                                row,
                                ""))),
                new Probe("bin, every handle", "OK: 65535", () -> load(file("a.bin", "", 0xFFFF, service, ""))),
                new Probe(
                        "bin, handles", BAD + "65535 attributes", () -> load(file("a.bin", "", 380_000, service, ""))));
    }

    private static List<Probe> stores() {
        String key = "{\"key\":\"" + "0".repeat(32) + "\",";
        String ltk = key + "\"ediv\":1,\"rand\":\"0000000000000000\"}";
        IntFunction<String> bond = i -> (i == 0 ? "" : ",") + "{\"local\":\"" + peer(0) + "\",\"peer\":\"" + peer(i + 1)
                + "\",\"le\":{\"authenticated\":true,\"secure_connections\":true,\"key_size\":16,\"central_ltk\":" + ltk
                + ",\"peripheral_ltk\":" + ltk + "},\"link_key\":" + key + "\"type\":7}}";
        String brief = "{\"goodput_kbps\":1}";
        String run = "{\"goodput_kbps\":1,\"timeline\":[" + "{\"seconds\":1.25,\"kbps\":1302.5},".repeat(600) + "{}]}";
        return List.of(
                new Probe("bonds, a full store", "OK: 1999", () -> {
                    BondStore store = BondStore.file(file("bonds.json", BONDS, 2000, bond, "]}"));
                    store.remove(peer(0), peer(1));
                    return store.bonds().size();
                }),
                new Probe("bonds, one more", "OK: 2000 stay, .*full at 2000 bonds", () -> {
                    BondStore store = BondStore.file(file("bonds.json", BONDS, 2000, bond, "]}"));
                    try {
                        store.save(Bond.between(peer(0), peer(9999)));
                        return "saved";
                    } catch (BluetoothException e) {
                        return store.bonds().size() + " stay, " + e.getMessage();
                    }
                }),
                new Probe(
                        "bonds, size",
                        BAD + "larger than 4 MiB",
                        () -> BondStore.file(huge("bonds.json", "{")).bonds()),
                new Probe(
                        "bonds, tokens",
                        BAD + "400000",
                        () -> BondStore.file(file("bonds.json", BONDS, 1_000_000, i -> "{},", "{}]}"))
                                .bonds()),
                new Probe(
                        "baseline, the longest sweep",
                        "OK",
                        () -> Baseline.read(file("b.json", RUNS, 999, i -> run + ",", run + "]}"), 0)),
                new Probe(
                        "baseline, 10,000 runs",
                        "OK",
                        () -> Baseline.read(file("b.json", RUNS, 9999, i -> brief + ",", brief + "]}"), 0)),
                new Probe("baseline, size", BAD + "larger than 64 MiB", () -> Baseline.read(huge("b.json", "{"), 0)),
                new Probe(
                        "baseline, runs",
                        BAD + "10000 runs",
                        () -> Baseline.read(file("b.json", RUNS, 1_000_000, i -> "{},", "{}]}"), 0)));
    }

    static Address peer(int number) {
        return Address.parse("00:00:00:00:%02X:%02X".formatted(number >> 8, number & 0xFF));
    }

    private static int load(Path file) {
        return DatabaseFile.read(file).database().attributes().size();
    }

    private static Path hex(int records, int size, int stride) throws IOException {
        IntFunction<String> each = i -> {
            int address = i * stride;
            String base = (address & 0xFFFF) == 0 ? hexRecord(4, 0, new byte[] {0, (byte) (address >> 16)}) : "";
            return base + hexRecord(0, address, new byte[size]);
        };
        return file("a.hex", "", records, each, HEX_END);
    }

    private static String hexRecord(int type, int address, byte[] data) {
        byte[] header = {(byte) data.length, (byte) (address >> 8), (byte) address, (byte) type};
        int sum = header[0] + header[1] + header[2] + type + data[data.length - 1];
        HexFormat hex = HexFormat.of();
        return ":" + hex.formatHex(header) + hex.formatHex(data) + hex.toHexDigits((byte) -sum) + "\n";
    }

    private static String raw(String hex) {
        return new String(Bytes.parseHex(hex), StandardCharsets.ISO_8859_1);
    }

    /** Written piece by piece, since it need not fit the heap. */
    static Path file(String name, String head, int count, IntFunction<String> item, String tail) throws IOException {
        try (Writer out = Files.newBufferedWriter(Path.of(name), StandardCharsets.ISO_8859_1)) {
            out.write(head);
            for (int i = 0; i < count; i++) {
                out.write(item.apply(i));
            }
            out.write(tail);
        }
        return Path.of(name);
    }

    /** Twice the heap, and mostly a hole. */
    static Path huge(String name, String head) throws IOException {
        try (RandomAccessFile out =
                new RandomAccessFile(file(name, head, 0, i -> "", "").toFile(), "rw")) {
            out.setLength(128 << 20);
        }
        return Path.of(name);
    }
}
