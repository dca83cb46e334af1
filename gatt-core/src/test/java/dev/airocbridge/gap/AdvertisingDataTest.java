package dev.airocbridge.gap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AdvertisingDataTest {
    private static final Uuid LONG = Uuid.parse("6e400001-b5a3-f393-e0a9-e50e24dcca9e");

    private static AdvertisingData parse(String hex) {
        return AdvertisingData.parse(Bytes.parseHex(hex));
    }

    @Test
    void flagsThenServicesThenName() {
        Advertising advertising = Advertising.of("HR", Uuid.of16(0x180D), Uuid.of16(0x180F));
        assertThat(advertising.advertisement()).hasToString("02 01 06 05 03 0D 18 0F 18 03 09 48 52");
        assertThat(advertising.scanResponse().size()).isZero();
    }

    @Test
    void aNameThatDoesNotFitMovesWholeToTheScanResponse() {
        Advertising advertising = Advertising.of("Thermometer", LONG);
        assertThat(advertising.advertisement().serviceUuids()).containsExactly(LONG);
        assertThat(advertising.advertisement().name()).isEmpty();
        assertThat(advertising.scanResponse().name()).contains("Thermometer");
    }

    @Test
    void aBroadcastHasNoScanResponseAndRawBytesReplaceTheRest() {
        Advertising.Builder builder =
                Advertising.builder().mode(Advertising.Mode.BROADCAST).flags(0).txPower(-4);
        assertThat(builder.build().advertisement()).hasToString("02 0A FC");
        assertThat(builder.name("n".repeat(29)).build().scanResponse().size()).isZero();

        Advertising raw = builder.mode(Advertising.Mode.SCANNABLE)
                .raw(parse("02 01 04"), parse("02 09 41"))
                .build();
        assertThat(raw.advertisement()).hasToString("02 01 04");
        assertThat(raw.scanResponse()).hasToString("02 09 41");
    }

    @Test
    void aLongNameIsShortenedBetweenCharacters() {
        AdvertisingData response = Advertising.of("é".repeat(20)).scanResponse();
        assertThat(response.name()).contains("é".repeat(14));
        assertThat(response.hasCompleteName()).isFalse();
    }

    @Test
    void aSplitListOfServicesIsMarkedIncomplete() {
        Advertising advertising = Advertising.of(
                "", IntStream.range(0x1800, 0x1810).mapToObj(Uuid::of16).toArray(Uuid[]::new));
        assertThat(advertising.advertisement().values(0x02).get(0)).hasSize(26);
        assertThat(advertising.scanResponse().values(0x02).get(0)).hasSize(6);
    }

    @Test
    void whatCannotBeCutAndDoesNotFitIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        Advertising.builder().manufacturerData(9, new byte[28]).build())
                .withMessageContaining("room for 29");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Advertising.builder().interval(Duration.ofMillis(19)))
                .withMessageContaining("from 20 ms to 10240 ms");
    }

    @Test
    void readsEachKindOfStructure() {
        AdvertisingData data = parse("02 01 1A 02 0A F4 03 19 41 03 04 16 0F 18 63 05 FF 09 00 AA BB 04 08 41 00 00");
        assertThat(data.flags()).hasValue(0x1A);
        assertThat(data.txPower()).hasValue(-12);
        assertThat(data.appearance()).hasValue(0x0341);
        assertThat(data.serviceData().get(Uuid.of16(0x180F))).containsExactly(0x63);
        assertThat(data.manufacturerData().get(9)).containsExactly(0xAA, 0xBB);
        assertThat(data.name()).contains("A");
    }

    @Test
    void damageEndsParsingAndKeepsWhatCameBefore() {
        assertThat(parse("02 01 06 09 09 41")).hasToString("02 01 06");
        assertThat(parse("02 01 06 00 02 09 41").name()).isEmpty();
        assertThat(parse("02 19 41 04 03 0D 18 0F").appearance()).isEmpty();
    }

    @Test
    void anyBytesParseToAPrefixThatEveryGetterCanRead() {
        Random random = new Random(7);
        for (int round = 0; round < 5000; round++) {
            byte[] bytes = new byte[random.nextInt(32)];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte) (random.nextInt(random.nextBoolean() ? 8 : 35) - 1);
            }
            AdvertisingData data = AdvertisingData.parse(bytes);
            assertThat(data.toBytes()).isEqualTo(Arrays.copyOf(bytes, data.size()));
            int found = data.serviceUuids().size()
                    + data.serviceData().size()
                    + data.manufacturerData().size();
            assertThat(found + data.name().orElse("").length()).isLessThanOrEqualTo(data.size());
        }
    }

    @Test
    void connectionParametersAreRoundedAndChecked() {
        assertThat(ConnectionParameters.ofInterval(Duration.ofMillis(8)).maxInterval())
                .hasNanos(7_500_000);
        assertThat(ConnectionParameters.ofInterval(Duration.ofSeconds(4)).supervisionTimeout())
                .hasSeconds(24);
        Duration interval = Duration.ofMillis(50);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new ConnectionParameters(interval, interval, 4, Duration.ofMillis(500)))
                .withMessageContaining("which is 500 ms");
    }

    @Test
    void structuresOfOneCompanyOrServiceAreJoinedUnlessTheyRepeat() {
        AdvertisingData data = AdvertisingData.parse(
                Bytes.parseHex(
                        "05 FF 33 01 A1 A2 05 FF 33 01 C1 C2 05 FF 33 01 A1 A2 06 20 0F 18 00 00 01 04 16 0F 18 02 03 16 0F 18"));
        assertThat(Bytes.hex(data.manufacturerData().get(0x0133))).isEqualTo("A1 A2 C1 C2");
        assertThat(data.manufacturerDataParts().get(0x0133)).hasSize(3);
        assertThat(Bytes.hex(data.serviceData().get(Uuid.of16(0x180F)))).isEqualTo("01 02");
        assertThat(data.otherStructures()).isEmpty();
    }

    @Test
    void whatNoTypedGetterGivesIsKept() {
        AdvertisingData data = AdvertisingData.parse(
                Bytes.parseHex("02 01 06 02 09 41 02 09 42 02 FF 33 04 03 0F 18 0A 02 24 17 09 FF 33 01"));
        assertThat(data.otherStructures().keySet()).containsExactly(0x09, 0xFF, 0x03, 0x24);
        assertThat(Bytes.hex(data.unparsed())).isEqualTo("09 FF 33 01");
        assertThat(AdvertisingData.parse(Bytes.parseHex("02 01 06 00 00")).unparsed())
                .isEmpty();
    }
}
