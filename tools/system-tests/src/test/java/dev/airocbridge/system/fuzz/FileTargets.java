package dev.airocbridge.system.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.bench.report.Baseline;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.file.DatabaseFile;
import dev.airocbridge.hci.airoc.FirmwareFile;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.boards.BoardFile;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** For each file format: valid files, and what must hold of whatever is accepted. */
final class FileTargets {
    private static final Path SAMPLES =
            Path.of(System.getProperty("project.root"), "gatt-core/src/test/resources/dev/airocbridge/gatt/db/file");
    private static final Pattern HEX_RECORD = Pattern.compile("(?m)^:((?:\\p{XDigit}{2}){4,260})\\?\\?");

    /** An include must not lead out of the fuzzer's own folder. */
    private static final Pattern ELSEWHERE = Pattern.compile("\\.\\.[/\\\\]|[\"<][/\\\\]");

    private FileTargets() {}

    static Target hcd() {
        List<byte[]> seeds = List.of(
                Bytes.parseHex("4C FC 08 00 00 20 00 01 02 03 04 4C FC 05 04 00 20 00 05 4E FC 04 FF FF FF FF"),
                Bytes.parseHex("4C FC FF 00 00 21 00" + " 5A".repeat(251) + " 4E FC 04 FF FF FF FF"),
                Bytes.parseHex("2E FC 00 4C FC 06 00 00 50 00 01 02 4E FC 04 00 00 50 00"
                        + " 4C FC 05 F0 FF FF FF 00 4E FC 04 FF FF FF FF"));
        return new FileTarget("patch_001.002.003.0004.0000.hcd", seeds, file -> {
            Patch patch = Patch.read(file);
            patch.isFlashImage();
            patch.intendedSubversion();
            checkSegments(patch);
        });
    }

    /** A record that ends in "??" gets its right checksum, which mutation alone would seldom find. */
    static Target hex() {
        String text = """
                :020000040050??
                :0400000001020304??
                :020000021000??
                :02FFFE000506??
                :0400000500500001??
                :00000001FF
                """;
        List<byte[]> seeds = List.of(text.getBytes(UTF_8), ":0100000007F8\r\n:00000001FF\r\n".getBytes(UTF_16));
        return new FileTarget("image.hex", seeds, file -> {
            String mended = HEX_RECORD
                    .matcher(new String(FileTarget.read(file), ISO_8859_1))
                    .replaceAll(record -> ":" + record.group(1) + checksum(Bytes.parseHex(record.group(1))));
            checkSegments(HexImage.parse("image.hex", mended.getBytes(ISO_8859_1)));
        });
    }

    private static String checksum(byte[] record) {
        int sum = 0;
        for (byte each : record) {
            sum -= each;
        }
        return Bytes.hex(new byte[] {(byte) sum});
    }

    private static void checkSegments(FirmwareFile firmware) {
        for (Segment segment : firmware.segments()) {
            assertThat(segment.address()).isNotNegative();
            assertThat(segment.end()).isLessThanOrEqualTo(1L << 32);
        }
    }

    static Target cybt() {
        String whole = new String(FileTarget.read(SAMPLES.resolve("kettle.cybt")), UTF_8);
        byte[] compact = whole.replaceAll(">\\s+<", "><").getBytes(UTF_8);
        return new FileTarget("design.cybt", List.of(compact), FileTargets::checkDatabase);
    }

    static Target macroTable() {
        String header = new String(FileTarget.read(SAMPLES.resolve("kettle.h")), UTF_8);
        String source = new String(FileTarget.read(SAMPLES.resolve("kettle.c")), UTF_8);
        String macros = """
                #define CAT(a, b) a##b
                #define ROW(h, ...) PRIMARY_SERVICE_UUID16(h, __VA_ARGS__)
                #if defined(X) || (1 << 3) % 5 == 3 && !0 ? 'a' : ~0u
                enum { CAT(H, 1) = 0x10 / 2, H2 };
                #elif 1
                #error no
                #endif
                const uint8_t gatt_database[] = { ROW(H1, 0x1800), ROW(H2, (uint16_t) 0x1801) };
                """;
        List<byte[]> seeds = List.of((header + source).getBytes(UTF_8), macros.getBytes(UTF_8));
        return new FileTarget("table.c", seeds, FileTargets::checkDatabase);
    }

    static Target compiledTable() {
        byte[] kettle =
                DatabaseFile.read(SAMPLES.resolve("kettle.c")).database().toTable();
        return new FileTarget("table.bin", List.of(kettle, Workloads.database().toTable()), FileTargets::checkDatabase);
    }

    private static void checkDatabase(Path file) {
        String text = new String(FileTarget.read(file), ISO_8859_1).replace("\0", "");
        if (text.contains("include") && ELSEWHERE.matcher(text).find()) {
            return;
        }
        DatabaseFile read = DatabaseFile.read(file);
        read.warnings().forEach(FileTarget::printable);
        GattDatabase database = read.database();
        database.attributes()
                .forEach(attribute -> assertThat(attribute.value().length).isLessThanOrEqualTo(512));
        byte[] table = database.toTable();
        assertThat(GattDatabase.fromTable(table).toTable()).isEqualTo(table);
        assertThat(database.hash()).hasSize(16);
    }

    static Target bonds() {
        String text = """
                {"version":1,"identities":[{"local":"20:81:9A:10:00:01","irk":KEY}],
                "bonds":[{"local":"20:81:9A:10:00:01","peer":"C1:02:03:04:05:07/random",
                "le":{"authenticated":true,"secure_connections":false,"key_size":16,"peer_irk":KEY,
                "central_ltk":{"key":KEY,"ediv":7,"rand":"0102030405060708"},"peer_csrk":{"key":KEY,"counter":9}},
                "link_key":{"key":KEY,"type":7},
                "client":{"features":5,"database_hash":KEY,"cccds":[{"handle":9,"value":2}]}}]}""".replace("KEY", "\"00112233445566778899aabbccddeeff\"");
        return new FileTarget("bonds.json", List.of(text.getBytes(UTF_8)), file -> {
            BondStore store = BondStore.file(file);
            List<Bond> bonds = store.bonds();
            for (Bond bond : bonds) {
                store.remove(bond.local(), bond.peer());
                store.save(bond);
            }
            assertThat(store.bonds()).containsExactlyInAnyOrderElementsOf(bonds);
        });
    }

    static Target gattCache() {
        String text = """
                {"version":1,"hash":"00112233445566778899aabbccddeeff","services":[{"handle":1,"end":9,"primary":true,
                "uuid":"180F","includes":[{"handle":2,"uuid":"180A","start":16,"end":17}],
                "characteristics":[{"handle":3,"uuid":"B1C20001-E4F5-4617-8239-4A5B6C7D8E9F","value_handle":4,
                "properties":18,"descriptors":[{"handle":5,"uuid":"2902"}]}]}]}""";
        Address peer = Address.parse("01:02:03:04:05:06");
        return new FileTarget("010203040506-public.json", List.of(text.getBytes(UTF_8)), file -> {
            GattCache cache = GattCache.directory(file.getParent());
            RemoteDatabase database = cache.load(peer).orElseThrow();
            cache.save(peer, database);
            assertThat(cache.load(peer)).contains(database);
        });
    }

    /** It only reads. No port is opened, and no reset command is run. */
    static Target boards() {
        String text = """
                version = 1
                [left] # a comment
                port = "/dev/ttyUSB0"
                baud: 3,000,000
                parity = even
                firmware = patches\\a.hcd ; another
                address = 20:81:9A:10:00:07
                reset-command = 'true'
                reset-timeout = 0.5
                [right]
                --transport = h5
                h5_window = 4
                boot-timeout = 1e1
                reset-dtr
                no-dtr = off
                """;
        return new FileTarget("boards.ini", List.of(text.getBytes(UTF_8), text.getBytes(UTF_16)), file -> {
            for (BoardSettings board : BoardFile.read(file).boards()) {
                board.reset();
                for (String key : BoardSettings.keys()) {
                    board.get(key)
                            .ifPresent(value ->
                                    assertThat(board.with(key, value).get(key)).contains(value));
                }
            }
        });
    }

    static Target baseline() {
        String text = """
                {"version":1,"emulated":true,"runs":[{"mode":"notify","mtu":247,"goodput_kbps":1.3e3,"flows":[{}]}]}""";
        return new FileTarget("baseline.json", List.of(text.getBytes(UTF_8)), file -> Baseline.read(file, 0.05));
    }
}
