package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.le16;
import static dev.airocbridge.gatt.client.ClientRig.result;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.uuid.Uuid;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientDiscoveryTest extends ClientTestBase {
    private static final Uuid VENDOR = Uuid.parse("b1c20001-e4f5-4617-8239-4a5b6c7d8e9f");
    private static final String VENDOR_WIRE = "9F 8E 7D 6C 5B 4A 39 82 17 46 F5 E4 01 00 C2 B1";

    @Test
    void findsAllPrimaryServices() {
        var services = client.discoverServices(HandleRange.ALL);
        rig.answer("10 01 00 FF FF 00 28", "11 06 01 00 05 00 00 18 06 00 0D 00 01 18");
        rig.answer("10 0E 00 FF FF 00 28", "11 14 20 00 22 00 " + VENDOR_WIRE);
        rig.notFound("10 23 00 FF FF 00 28");
        assertThat(result(services))
                .containsExactly(
                        new ServiceDeclaration(Uuid.of16(0x1800), new HandleRange(1, 5)),
                        new ServiceDeclaration(Uuid.of16(0x1801), new HandleRange(6, 13)),
                        new ServiceDeclaration(VENDOR, new HandleRange(0x20, 0x22)));
    }

    @Test
    void findsServicesByUuid() {
        var services = client.discoverServices(HandleRange.ALL, VENDOR);
        rig.answer("06 01 00 FF FF 00 28 " + VENDOR_WIRE, "07 10 00 14 00 20 00 20 00");
        rig.notFound("06 21 00 FF FF 00 28 " + VENDOR_WIRE);
        assertThat(result(services))
                .extracting(ServiceDeclaration::range)
                .containsExactly(new HandleRange(0x10, 0x14), new HandleRange(0x20, 0x20));
    }

    @Test
    void findsIncludesAndReadsALongUuid() {
        var includes = client.discoverIncludes(new HandleRange(0x100, 0x107));
        rig.answer("08 00 01 07 01 02 28", "09 08 01 01 10 00 14 00 0F 18");
        rig.answer("08 02 01 07 01 02 28", "09 06 02 01 20 00 22 00");
        rig.notFound("08 03 01 07 01 02 28");
        rig.answer("0A 20 00", "0B " + VENDOR_WIRE);
        assertThat(result(includes))
                .containsExactly(
                        new IncludeDeclaration(0x101, Uuid.of16(0x180F), new HandleRange(0x10, 0x14)),
                        new IncludeDeclaration(0x102, VENDOR, new HandleRange(0x20, 0x22)));
    }

    @Test
    void findsCharacteristicsWithAndWithoutAUuid() {
        var all = client.discoverCharacteristics(new HandleRange(1, 9));
        var chosen = client.discoverCharacteristics(new HandleRange(1, 9), VENDOR);
        for (int i = 0; i < 2; i++) {
            rig.answer("08 01 00 09 00 03 28", "09 07 02 00 12 03 00 19 2A");
            rig.answer("08 03 00 09 00 03 28", "09 15 05 00 08 06 00 " + VENDOR_WIRE);
            rig.notFound("08 06 00 09 00 03 28");
        }
        var vendor = new CharacteristicDeclaration(5, VENDOR, 6, Set.of(Property.WRITE));
        assertThat(result(all))
                .containsExactly(
                        new CharacteristicDeclaration(2, ClientRig.LEVEL, 3, Set.of(Property.READ, Property.NOTIFY)),
                        vendor);
        assertThat(result(chosen)).containsExactly(vendor);
    }

    @Test
    void findsDescriptorsOfBothFormats() {
        var descriptors = client.discoverDescriptors(new HandleRange(4, 6));
        rig.answer("04 04 00 06 00", "05 01 04 00 02 29 05 00 04 29");
        rig.answer("04 06 00 06 00", "05 02 06 00 " + VENDOR_WIRE);
        assertThat(result(descriptors))
                .containsExactly(
                        new RemoteDescriptor(4, Uuid.of16(0x2902)),
                        new RemoteDescriptor(5, Uuid.of16(0x2904)),
                        new RemoteDescriptor(6, VENDOR));
    }

    @ParameterizedTest
    @CsvSource({
        "services, 11 06 F0 FF FF FF 0F 18",
        "byUuid, 07 FF FF FF FF",
        "includes, 09 08 FF FF 10 00 14 00 0F 18",
        "descriptors, 05 01 FF FF 02 29",
        "byType, 09 03 FF FF 64"
    })
    void stopsAtTheLastHandleWithoutWrapping(String search, String response) {
        Pending<?> found = start(search);
        assertThat(att.sent()).hasSize(1);
        att.receive(response);
        rig.sent();
        assertThat(found).isCompleted();
    }

    @ParameterizedTest
    @CsvSource({
        "services, 11 06 10 00 14 00 0F 18, 11 06 10 00 14 00 0F 18",
        "services, 11 06 10 00 14 00 0F 18, 11 06 15 00 00 00 0F 18",
        "services, 11 06 10 00 14 00 0F 18, 11 06 20 00 30 00 0F 18 25 00 26 00 0F 18",
        "services, 11 06 10 00 14 00 0F 18, 11 06",
        "byUuid, 07 10 00 14 00, 07 14 00 20 00",
        "includes, 09 08 11 00 10 00 14 00 0F 18, 09 08 11 00 10 00 14 00 0F 18",
        "characteristics, 09 07 11 00 02 12 00 19 2A, 09 07 00 00 02 12 00 19 2A",
        "descriptors, 05 01 13 00 02 29, 05 01 14 00 02 29 14 00 02 29",
        "descriptors, 05 01 13 00 02 29, 05 01",
        "byType, 09 03 12 00 64, 09 03 12 00 64"
    })
    void aPeerThatWouldMakeASearchLoopIsCutOff(String search, String good, String looping) {
        Pending<?> found = start(search);
        var behind = client.read(3);
        assertThat(att.sent()).hasSize(1);
        assertThat(att.ask(good)).hasSize(1);
        att.receive(looping);
        assertThat(failure(found)).hasMessageContaining("cut off");
        assertThat(status(found)).isEqualTo(GattStatus.BAD_RESPONSE);
        assertThat(failure(behind)).hasMessageContaining("cut off");
        assertThat(att.port.takeCommands()).as("Disconnect").anyMatch(command -> command.contains("06 04 03 40 00"));
    }

    @ParameterizedTest
    @CsvSource({
        "services, 11",
        "services, 11 00 01 00",
        "services, 11 05 01 00 05 00 00",
        "services, 11 06 01 00 05 00 00 18 06",
        "byUuid, 07",
        "byUuid, 07 01 00 05",
        "includes, 09 07 FF FF 10 00 14 00 0F",
        "includes, 09 08 FF FF 14 00 10 00 0F 18",
        "includes, 09 06 FF FF 00 00 10 00",
        "characteristics, 09 06 02 00 02 03 00 19",
        "characteristics, 09 07 FF FF 02 FF FF 19 2A",
        "descriptors, 05 03 04 00 02 29",
        "descriptors, 05 02 04 00 02 29",
        "byType, 09 01 04"
    })
    void aMalformedAnswerFailsOnlyItsOperation(String search, String response) {
        Pending<?> found = start(search);
        assertThat(att.sent()).hasSize(1);
        att.receive(response);
        assertThat(status(found)).isEqualTo(GattStatus.BAD_RESPONSE);
        assertThat(att.count(AttMetric.PROTOCOL_ERRORS)).isEqualTo(1);
        assertThat(att.bearers.primary().isOpen()).isTrue();
    }

    @Test
    void anAnswerBeyondTheRangeIsRefused() {
        var found = client.discoverDescriptors(new HandleRange(4, 6));
        rig.answer("04 04 00 06 00", "05 01 07 00 02 29");
        assertThat(failure(found)).hasMessageContaining("beyond the range");
    }

    @Test
    void aSearchOfThousandsOfRoundTripsNeedsNoStack() {
        var found = client.discoverDescriptors(new HandleRange(1, 5000));
        for (int handle = 1; handle <= 5000; handle++) {
            rig.answer("04 " + le16(handle, 5000), "05 01 " + le16(handle) + " 01 29");
        }
        assertThat(result(found)).hasSize(5000);
    }

    @Test
    void theWholeDatabaseHoldsSecondaryServicesThatOnlyAnIncludeReveals() {
        var database = client.discover();
        rig.answer("08 01 00 FF FF 03 28", "09 07 10 00 A2 11 00 18 2A 15 00 02 16 00 19 2A");
        rig.notFound("08 16 00 FF FF 03 28");
        rig.answer("10 01 00 FF FF 00 28", "11 06 0E 00 FF FF 08 18");
        rig.answer("08 01 00 FF FF 02 28", "09 08 0F 00 14 00 16 00 0F 18");
        rig.notFound("08 10 00 FF FF 02 28");
        rig.answer("04 12 00 13 00", "05 01 12 00 02 29 13 00 00 29");

        Uuid glucose = Uuid.of16(0x1808);
        var measurement = new RemoteCharacteristic(
                glucose,
                Uuid.of16(0x2A18),
                0x10,
                0x11,
                Property.fromBits(0xA2),
                List.of(new RemoteDescriptor(0x12, Uuid.of16(0x2902)), new RemoteDescriptor(0x13, Uuid.of16(0x2900))));
        var level = new RemoteCharacteristic(
                ClientRig.BATTERY, ClientRig.LEVEL, 0x15, 0x16, Set.of(Property.READ), List.of());
        var include = new IncludeDeclaration(0x0F, ClientRig.BATTERY, new HandleRange(0x14, 0x16));
        assertThat(result(database).services())
                .containsExactly(
                        new RemoteService(
                                glucose, true, new HandleRange(0x0E, 0x13), List.of(include), List.of(measurement)),
                        new RemoteService(ClientRig.BATTERY, false, include.range(), List.of(), List.of(level)));
        assertThat(rig.cache.load(att.security.identity))
                .as("nothing could check it")
                .isEmpty();
    }

    @Test
    void callersShareOneDiscoveryAndAMissingCharacteristicIsNamed() {
        var missing = client.discover(ClientRig.BATTERY, Uuid.of16(0x2A37));
        RemoteCharacteristic level = rig.discover();
        assertThat(failure(missing)).hasMessageContainingAll("2a37 (Heart Rate Measurement)", "180f");
        assertThat(result(client.discover()).characteristic(ClientRig.LEVEL)).contains(level);
    }

    private Pending<?> start(String search) {
        return switch (search) {
            case "services" -> client.discoverServices(HandleRange.ALL);
            case "byUuid" -> client.discoverServices(HandleRange.ALL, ClientRig.BATTERY);
            case "includes" -> client.discoverIncludes(HandleRange.ALL);
            case "characteristics" -> client.discoverCharacteristics(HandleRange.ALL);
            case "descriptors" -> client.discoverDescriptors(HandleRange.ALL);
            default -> client.readByType(HandleRange.ALL, ClientRig.LEVEL);
        };
    }
}
