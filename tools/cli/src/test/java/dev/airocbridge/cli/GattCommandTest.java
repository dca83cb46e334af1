package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;

@EnabledIf("dev.airocbridge.emulator.Emulator#supportsPtys")
class GattCommandTest {
    private RemoteDevice device;

    @TempDir
    Path state;

    @BeforeEach
    void switchOn() {
        device = new RemoteDevice(state);
    }

    @AfterEach
    void switchOff() {
        device.close();
    }

    @Test
    void dumpShowsNamesValuesAndRefusalsAndFillsTheCache() {
        assertThat(device.output("gatt dump --peer Sensor"))
                .containsSubsequence(
                        "MTU 517, not encrypted",
                        "2a00 (Device Name)  [read]",
                        "= 53656e736f72  \"Sensor\"",
                        "0x0020-0x0023  service 180f (Battery",
                        "0x0022  2a19 (Battery Level)  [read, notify, indicate]",
                        "0x0023  2902 (Client Characteristic Configuration) = 0000",
                        "= 1b5b324a",
                        "not read: insufficient authentication (0x05)")
                .doesNotContain("\u001b");
        assertThat(state.resolve("gatt-cache").toFile().list()).hasSize(1);
    }

    @Test
    void theIntervalIsShortUnlessOneIsGiven() {
        List<Duration> intervals = new CopyOnWriteArrayList<>();
        device.host.onConnection(link -> intervals.add(link.timing().interval()));
        device.output("gatt read --peer Sensor --handle 0x22");
        device.output("gatt read --peer Sensor --handle 0x22 --interval-ms 20");
        assertThat(intervals).hasSize(2).endsWith(Duration.ofMillis(20));
        assertThat(intervals.get(0)).isLessThanOrEqualTo(Duration.ofMillis(15));
    }

    @Test
    void dumpUsesEnhancedBearersAndNoticesAChangedDatabase() {
        JsonNode first = device.run("gatt dump --peer Sensor --eatt 2 --json").json();
        assertThat(first.get("bearers").asInt()).isEqualTo(3);
        assertThat(first.at("/services/3/characteristics/1/value").asText()).isEqualTo("6b6579");
        device.database.remove(device.database.service(RemoteDevice.BATTERY));
        JsonNode second = device.run("gatt dump --peer Sensor --security encrypted --no-values --json")
                .json();
        assertThat(second.get("services")).hasSize(3);
        assertThat(second.findValues("value")).isEmpty();
    }

    @Test
    void theLongestValueIsWrittenAndReadBackAtTheSmallestMtu() {
        byte[] value = new byte[512];
        new Random(1).nextBytes(value);
        String hex = HexFormat.of().formatHex(value);
        assertThat(device.output("gatt write --peer Sensor --mtu 23 --handle 0x0032", hex))
                .isEqualTo("wrote 512 bytes to 0x0032");
        assertThat(device.output("gatt read --mtu 23 --handle 32 --peer", device.host.address()))
                .isEqualTo(hex);
    }

    @Test
    void writesReliablyAtAnOffsetAndReadsTextSafely() {
        device.output("gatt write --peer Sensor --handle 32 --reliable --offset 4 --text", "ok");
        assertThat(device.output("gatt read --peer Sensor --handle 32 --text")).isEqualTo("\\x1B[2Jok");
    }

    @Test
    void aProtectedValueSaysWhatItNeeds() {
        Cli.Result refused = device.run("gatt read --peer Sensor --handle 34");
        assertThat(refused.exit()).isEqualTo(1);
        assertThat(refused.out()).isEmpty();
        assertThat(refused.err())
                .contains("insufficient authentication (0x05) at handle 0x0034", "--security encrypted");
        assertThat(device.output("gatt read --peer Sensor --handle 34 --security encrypted"))
                .isEqualTo("6b6579");
    }

    @Test
    void readsOverBredr() {
        device.host.acceptBredr().await();
        assertThat(device.output("gatt read --bredr --uuid 2a19 --peer", device.host.address()))
                .isEqualTo("64");
    }

    @Test
    void sendsCommandsAndSignsThemOnceBonded() throws InterruptedException {
        assertThat(device.output("gatt write --peer Sensor --security encrypted 01 --uuid", "alert level"))
                .startsWith("sent 1 byte to 0x0036;");
        assertThat(device.nextAlert()).isEqualTo("01");
        assertThat(device.output("gatt write --peer Sensor --handle 36 --signed 02 03"))
                .contains(", signed");
        assertThat(device.nextAlert()).isEqualTo("02 03");
    }

    @Test
    void aUuidThatOccursTwiceIsNotGuessed() {
        Cli.Result result = device.run("gatt read --peer Sensor --uuid FFF1");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("--handle: 0x0032, 0x0034");
    }

    @Test
    void anAddressIsRandomIfItIsSeenSo() {
        device.host.setAddress(Address.parse("C4:7E:10:52:9B:03/random")).await();
        assertThat(device.output("gatt read --peer c47e10529b03 --handle 22")).isEqualTo("64");
    }

    @Test
    void aPeerThatIsNotThereIsABadResult() {
        Cli.Result result = device.run("gatt dump --peer Nobody --connect-timeout 0.2");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("no connectable device named 'Nobody'");
    }

    @Test
    void subscribePrintsEachValueInOrderAsOneDocument() {
        Cli command = device.start("gatt subscribe --peer Sensor --count 300 --json");
        command.awaitText("subscribed to 0x0022");
        List<String> sent =
                IntStream.range(0, 300).mapToObj(i -> String.format("%04x", i)).toList();
        sent.forEach(value -> device.served.notify(device.characteristic(RemoteDevice.LEVEL), Bytes.parseHex(value)));
        Cli.Result result = command.await();
        assertThat(result.json().findValuesAsText("value")).isEqualTo(sent);
        assertThat(result.exit()).isZero();
    }

    @Test
    void subscribeEndsWellOnCtrlCAndBadlyWhenThePeerLeaves() {
        Cli first = device.start("gatt subscribe --peer Sensor --uuid 2a19 --indicate");
        first.awaitText("subscribed");
        device.served
                .indicate(device.characteristic(RemoteDevice.LEVEL), new byte[] {0x2A})
                .await();
        first.awaitText("  0x0022  2a");
        assertThat(first.stop().exit()).isZero();

        Cli second = device.start("gatt subscribe --peer Sensor --handle 22 --json");
        second.awaitText("subscribed");
        device.host.connections().forEach(Connection::disconnect);
        Cli.Result result = second.await();
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.json().get("values")).isEmpty();
    }

    @Test
    void tooFewValuesAreABadResult() {
        Cli.Result result = device.run("gatt subscribe --peer Sensor --count 1 --seconds 0.1");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("only 0 of 1 values");
    }

    @Test
    void ctrlCBeforeTheCountIsABadResult() {
        Cli command = device.start("gatt subscribe --peer Sensor --count 2 --json");
        command.awaitText("subscribed");
        Cli.Result result = command.stop();
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("interrupted after 0 of 2 values");
        assertThat(result.json().get("values")).isEmpty();
    }

    @Test
    void anEmptyScanSaysThatItWasFiltered() {
        assertThat(device.output("scan --seconds 0.1 --name nobody")).contains("No devices that match");
    }

    @Test
    void scanListsWhatAdvertisesAndKeepsNamesAsText() {
        try (BleHost beacon = BleHost.open(device.addBoard().port())) {
            beacon.advertise(Advertising.builder()
                            .name("a\u001b[31m")
                            .manufacturerData(0x0131, new byte[] {1, 2})
                            .interval(Duration.ofMillis(20))
                            .build())
                    .await();
            assertThat(device.output("scan --seconds 1"))
                    .contains(
                            device.host.address().toString(),
                            "Sensor",
                            "service 180f (Battery",
                            "a\\x1B[31m",
                            "manufacturer 0x0131: 0102");
            JsonNode filtered = device.run("scan --seconds 1 --service 180F --name sens --json")
                    .json();
            assertThat(filtered.findValuesAsText("name")).containsExactly("Sensor");
        }
    }

    @Test
    void aLinkThatFailsToEstablishIsTriedAgainABoundedNumberOfTimes() {
        device.own.faults().failNextLinks(2);
        Cli.Result third = device.run("gatt read --peer Sensor --uuid 2a19");
        assertThat(third.out().strip()).as(third.err()).isEqualTo("64");
        assertThat(third.err()).contains("failed to establish", "attempt 2 of 8", "attempt 3 of 8");

        device.own.faults().failLinks(1);
        Cli.Result never = device.run("gatt read --peer Sensor --uuid 2a19 --connect-timeout 60");
        assertThat(never.exit()).isEqualTo(1);
        assertThat(never.err()).contains("8 attempts", "edge of range");
    }

    @Test
    void aChipWithoutLeIsCalledThat() {
        Board old = device.addBoard();
        old.faults().set(Defect.NO_LE, true);
        String port = old.openPty().name();
        for (String command : List.of("probe", "scan --state-dir " + state, "dtm tx", "hci le-read-buffer-size")) {
            Cli.Result result = Cli.start((Object[]) (command + " --port " + port).split(" "))
                    .await();
            assertThat(result.out() + result.err()).as(command).contains("no Bluetooth LE");
        }
    }
}
