package dev.airocbridge.gatt.db;

import static dev.airocbridge.gatt.db.Property.INDICATE;
import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.hci.util.Bytes.hex;
import static dev.airocbridge.hci.util.Bytes.parseHex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.airocbridge.gatt.db.PresentationFormat.Format;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GattDatabaseTest {
    private static final Uuid BATTERY = Uuid.of16(0x180F);
    private static final Uuid LEVEL = Uuid.of16(0x2A19);

    private static Service.Builder battery() {
        return Service.primary(BATTERY).add(Characteristic.builder(LEVEL, READ, NOTIFY));
    }

    private static Characteristic only(Characteristic.Builder characteristic) {
        return GattDatabase.of(Service.primary(BATTERY).add(characteristic)).characteristic(LEVEL);
    }

    @Test
    void theSpecificationsSampleHashComesOut() { // Core Vol 3, Part G, Appendix B
        var battery = Service.secondary(BATTERY).add(Characteristic.builder(LEVEL, READ));
        var db = GattDatabase.of(
                Service.primary(GattUuids.GENERIC_ACCESS)
                        .add(Characteristic.builder(GattUuids.DEVICE_NAME, READ, WRITE))
                        .add(Characteristic.builder(GattUuids.APPEARANCE, READ)),
                Service.primary(GattUuids.GENERIC_ATTRIBUTE)
                        .add(Characteristic.builder(GattUuids.SERVICE_CHANGED, INDICATE))
                        .add(Characteristic.builder(GattUuids.CLIENT_SUPPORTED_FEATURES, READ, WRITE))
                        .add(Characteristic.builder(GattUuids.DATABASE_HASH, READ)),
                Service.primary(Uuid.of16(0x1808))
                        .include(battery)
                        .add(Characteristic.builder(Uuid.of16(0x2A18), READ, INDICATE)
                                .add(Descriptor.of(GattUuids.CLIENT_CONFIGURATION))
                                .add(Descriptor.extendedProperties())),
                battery);

        assertThat(hex(db.hash())).isEqualTo("90 A9 FB B9 BB 30 88 8A AC 8B F5 EC 48 2D CA F1");
        assertThat(db.attribute(0x0D).value()).isEqualTo(db.hash());
    }

    @Test
    void theThroughputLayoutFitsBesideAFullGattService() {
        var db = GattDatabase.of(
                StandardServices.genericAccess("TPUT"),
                battery().at(9).add(Characteristic.builder(Uuid.of16(0xFFF1), Property.WRITE_WITHOUT_RESPONSE)),
                StandardServices.genericAttribute());

        assertThat(db.characteristic(LEVEL).valueHandle()).isEqualTo(9 + 2);
        assertThat(db.attribute(9 + 3).type()).isEqualTo(GattUuids.CLIENT_CONFIGURATION);
        assertThat(db.attribute(9 + 5).type()).isEqualTo(Uuid.of16(0xFFF1));
        assertThat(db.characteristic(GattUuids.CLIENT_SUPPORTED_FEATURES).valueHandle())
                .isEqualTo(20);
    }

    @Test
    void theGapServiceHoldsItsValues() {
        var db = GattDatabase.of(
                StandardServices.genericAccess("Zoë", 0x0341).add(StandardServices.centralAddressResolution(true)));

        assertThat(db.services().get(0).characteristics())
                .extracting(c -> c.uuid() + "=" + hex(c.value()))
                .containsExactly("2a00=5A 6F C3 AB", "2a01=41 03", "2aa6=01");
    }

    @Test
    void servicesComeAndGo() {
        var db = GattDatabase.of(StandardServices.genericAttribute());
        byte[] before = db.hash();
        var frozen = db.snapshot();
        List<GattDatabase.Change> changes = new ArrayList<>();
        db.onChange(changes::add);

        var added = db.add(battery());
        assertThat(db.hash())
                .isNotEqualTo(before)
                .isEqualTo(db.characteristic(GattUuids.DATABASE_HASH).value());
        assertThat(frozen.attributeAt(11)).isNull();
        db.remove(added);

        assertThat(db.hash()).isEqualTo(before);
        assertThat(changes).containsExactly(new GattDatabase.Change(11, 14), new GattDatabase.Change(11, 14));
        assertThatIllegalArgumentException().isThrownBy(() -> db.remove(added)).withMessageContaining("not in this");
    }

    @Test
    void aRefusedChangeChangesNothing() {
        var db = GattDatabase.of(battery().at(0x10));
        var included = db.service(BATTERY);
        var includer = db.add(Service.primary(Uuid.of16(0x1808)).include(included));
        byte[] table = db.toTable();

        assertThatIllegalArgumentException()
                .isThrownBy(() -> db.add(List.of(battery(), battery().at(0x0D))))
                .withMessageContaining("overlap");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> db.remove(included))
                .withMessageContaining("still included");
        assertThat(db.toTable()).isEqualTo(table);
        db.remove(List.of(included, includer));
        assertThat(db.attributes()).isEmpty();
    }

    @Test
    void automaticHandlesFillAGapOnceTheTopIsTaken() {
        var db = GattDatabase.of(battery().at(3), battery().at(0xFFFC));

        assertThat(db.add(battery()).startHandle()).isEqualTo(7);
        assertThat(db.attribute(0xFFFF).type()).isEqualTo(GattUuids.CLIENT_CONFIGURATION);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> GattDatabase.of(battery().at(0xFFFD)))
                .withMessageContaining("no handle is left");
    }

    @Test
    void attributesAreFoundByHandleRangeAndType() {
        var db = GattDatabase.of(battery().at(0x10), battery().at(0x20));

        assertThat(db.attributes(0x12, 0x20)).extracting(Attribute::handle).containsExactly(0x12, 0x13, 0x20);
        assertThat(db.attributes(0x14, 0x1F)).isEmpty();
        assertThat(db.attributes(0x24, 0xFFFF)).isEmpty();
        assertThat(db.findByType(0x13, 0xFFFF, Uuid.parse("00002a19-0000-1000-8000-00805f9b34fb")))
                .contains(db.attribute(0x22));
        assertThat(db.findByType(0x13, 0x21, LEVEL)).isEmpty();
        assertThat(hex(db.attribute(0x21).value())).isEqualTo("12 22 00 19 2A");
        assertThat(db.characteristicAt(0x23))
                .isSameAs(db.services().get(1).characteristics().get(0));
        assertThat(db.serviceAt(0x13)).isSameAs(db.service(BATTERY));
        assertThat(new int[] {-1, 0, 0x14, 0x10000}).satisfies(all -> {
            for (int handle : all) {
                assertThat(db.attributeAt(handle)).isNull();
            }
        });
    }

    @Test
    void valuesAreCopiedAndKeptWithinTheirLimits() {
        byte[] first = {1, 2};
        var level =
                only(Characteristic.builder(LEVEL, READ, NOTIFY).maxLength(3).value(first));
        first[0] = 9;
        level.value()[1] = 9;

        assertThatIllegalArgumentException().isThrownBy(() -> level.setValue(new byte[4]));
        assertThat(hex(level.value())).isEqualTo("01 02");
        assertThatIllegalStateException().isThrownBy(() -> level.declaration().setValue(new byte[5]));
        assertThatIllegalStateException()
                .isThrownBy(() -> level.descriptors().get(0).setValue(new byte[2]));
        assertThatIllegalArgumentException()
                .isThrownBy(
                        () -> only(Characteristic.builder(LEVEL).fixedLength(1).value("ab")));
    }

    @Test
    void severalPresentationFormatsGainAnAggregate() {
        var celsius = PresentationFormat.of(Format.SINT16, -2, 0x272F);
        var level = only(Characteristic.builder(LEVEL, READ)
                .add(Descriptor.presentationFormat(celsius))
                .add(Descriptor.presentationFormat(PresentationFormat.of(Format.UINT8, 0, 0x27AD))));

        assertThat(level.descriptors())
                .extracting(d -> d.type() + "=" + hex(d.value()))
                .containsExactly("2904=0E FE 2F 27 01 00 00", "2904=04 00 AD 27 01 00 00", "2905=04 00 05 00");
        assertThat(PresentationFormat.fromBytes(parseHex("0E FE 2F 27 01 00 00")))
                .isEqualTo(celsius);
    }

    @Test
    void includesMayMeetButNotFormACircle() { // Core Vol 3, Part G, 3.2
        Service.Builder last = Service.secondary(Uuid.of16(0xFFF2));
        Service.Builder middle = Service.secondary(Uuid.of16(0xFFF1)).include(last);
        Service.Builder first =
                Service.primary(Uuid.of16(0xFFF0)).include(middle).include(last);
        assertThat(GattDatabase.of(first, middle, last).services()).hasSize(3);
        last.include(middle);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> GattDatabase.of(first, middle, last))
                .withMessageContaining("circle of includes");
    }

    @Test
    void protectingReadsProtectsNotificationsAndSubscribing() {
        var level = only(Characteristic.builder(LEVEL, READ, NOTIFY).protectReads(Protection.AUTHENTICATED));

        assertThat(level.notifyProtection()).isEqualTo(Protection.AUTHENTICATED);
        assertThat(level.descriptors().get(0).writeProtection()).isEqualTo(Protection.AUTHENTICATED);
        assertThat(level.descriptors().get(0).readProtection()).isEqualTo(Protection.NONE);
    }
}
