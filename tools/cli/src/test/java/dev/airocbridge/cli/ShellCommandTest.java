package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Scripts against an emulated peer. */
class ShellCommandTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final String TABLE = """
            const uint8_t gatt_database[] = {
                PRIMARY_SERVICE_UUID16(0x20, 0x180F),
                CHARACTERISTIC_UUID16_WRITABLE(0x21, 0x22, 0x2A19, 0x3A, 0x0A),
                CHAR_DESCRIPTOR_UUID16_WRITABLE(0x23, 0x2902, 0x0A),
            };
            """;

    @TempDir
    private Path folder;

    private RemoteDevice device;

    @BeforeEach
    void start() {
        device = new RemoteDevice(folder);
    }

    @AfterEach
    void stop() {
        device.close();
    }

    private Path file(String name, String text) {
        try {
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Cli start(String options, String script) {
        return device.start(("shell --interval-ms 7.5 --timeout 60 " + options).strip(), file("script", script));
    }

    private Cli.Result run(String options, String script) {
        return start(options, script).await();
    }

    private static List<String> replies(Cli.Result result, String key) {
        return result.lines("ok").stream()
                .filter(reply -> reply.has(key))
                .map(reply -> reply.get(key).asText())
                .toList();
    }

    private static List<String> values(List<JsonNode> events) {
        return events.stream()
                .map(event -> event.get("handle").intValue() + "="
                        + event.get("value").textValue())
                .toList();
    }

    /** The peer notifies whatever is written to its Alert Level, twice. */
    private void echoAlerts() {
        device.served.onWrite(device.characteristic(RemoteDevice.ALERT), (client, value) -> {
            client.notify(device.characteristic(RemoteDevice.LEVEL), value.toByteArray());
            client.notify(device.characteristic(RemoteDevice.LEVEL), value.toByteArray());
        });
    }

    @Test
    void eachCommandGetsOneReplyAndExpectTakesValuesInOrder() {
        echoAlerts();
        Cli.Result result = run("--json", """
                # a comment and an empty line get no reply

                connect Sensor
                mtu 100
                subscribe Battery Level
                command alert-level 01
                command 0x36 "a"
                expect 2a19 01
                expect 0x22
                expect 2a19
                write 0x32 %s
                read 0x32
                phy 2m
                data-length 251
                interval 15
                rssi
                dump
                unsubscribe 2a19
                disconnect
                expect 2a19 "a"
                quit
                never read
                """.formatted("5a".repeat(512)));
        assertThat(result.exit()).as(result.err()).isZero();
        assertThat(result.out()).startsWith("{\"event\":\"ready\"");
        assertThat(replies(result, "ok")).hasSize(19).containsOnly("true");
        assertThat(replies(result, "value")).containsExactly("01", "01", "61", "5a".repeat(512), "61");
        assertThat(values(result.events("value"))).containsExactly("34=01", "34=01", "34=61", "34=61");
        assertThat(replies(result, "mtu")).containsExactly("23", "100", "100");
        assertThat(replies(result, "tx_phy")).containsExactly("1M", "2M");
        assertThat(replies(result, "tx_octets")).endsWith("251");
        assertThat(replies(result, "interval_ms")).containsExactly("7.5", "15.0");
        assertThat(result.events("connected")).hasSize(1);
        assertThat(result.events("disconnected")).hasSize(1);
    }

    @Test
    void keepGoingExplainsEachFailureAndStillFails() {
        echoAlerts();
        Cli.Result result = run("--json --keep-going", """
                read 0x22
                connect Sensor
                read 0x34
                read fff1
                read 2a6e
                expect 2a19 --timeout 0.01
                subscribe 2a19
                command 2a06 01
                expect 2a19 02
                mtu 23
                hci chip-erase
                hci 0x3f 0x0099
                set 0x22 00
                frobnicate
                pair
                read 0x34
                """);
        assertThat(result.exit()).isEqualTo(1);
        assertThat(replies(result, "line")).containsExactly("1", "3", "4", "5", "6", "9", "10", "11", "12", "13", "14");
        assertThat(replies(result, "att_error")).hasSize(1).isSubsetOf("5", "15");
        assertThat(replies(result, "value")).containsExactly("01", "6b6579");
        assertThat(String.join("\n", replies(result, "error")))
                .containsSubsequence(
                        "not connected",
                        "use 'pair'",
                        "Choose one by its handle: 0x0032, 0x0034",
                        "'dump' lists",
                        "within 0.01 s. It is not subscribed to",
                        "expected 02 from 0x0022 Battery Level, but got 01",
                        "only once",
                        "Give --force",
                        "Unknown HCI Command",
                        "nothing is served",
                        "not a command");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 | rssi
            2 | rssi now
            2 | read 22
            2 | write 0x22
            2 | write 0x22 1g
            2 | write 0x22 "open
            2 | interval 7
            2 | sleep -1
            2 | connect 00:11:22
            2 | serve no-such-file.cybt
            """)
    void theFirstFailureEndsAScript(int exit, String line) {
        Cli.Result result = run("--json", "sleep 0\n" + line + "\nsleep 0\n");
        assertThat(result.exit()).isEqualTo(exit);
        assertThat(replies(result, "ok")).containsExactly("true", "false");
        assertThat(result.err()).startsWith("airoc: line 2: ");
    }

    @Test
    void aPeersTextStaysText() {
        device.advertise(Advertising.builder().name("a\u001b[2J\nb"));
        try (Cli shell = start("", "connect %s/public\nread 0x32\ndump\nscan 600\n".formatted(device.host.address()))) {
            shell.awaitText("(100 %)");
            Cli.Result result = shell.stop();
            assertThat(result.exit()).as("Ctrl-C cuts a script short").isEqualTo(1);
            assertThat(result.out()).contains("0x0032: 1b5b324a").doesNotContain("\u001b");
        }
    }

    @ParameterizedTest
    @EnumSource(ClientConfiguration.class)
    void itIsCentralAndPeripheralAtOnce(ClientConfiguration how) {
        String script = """
                serve %s
                advertise Both
                connect Sensor
                subscribe 2a19
                wait subscribed 2a19
                expect local:2a19 "go"
                set 2a19 01
                set 2a19 02
                @2 read device-name
                read device-name
                use 2
                read device-name
                links
                """.formatted(file("db.c", TABLE));
        try (Cli shell = start("--json", script);
                BleHost phone = BleHost.open(
                        ControllerOptions.of(device.addBoard().port()),
                        HostOptions.defaults().withName("Phone"))) {
            shell.awaitText("\"link\":1");
            Connection link = phone.connect(device.own.address()).await();
            List<Integer> received = new CopyOnWriteArrayList<>();
            RemoteCharacteristic level = link.client()
                    .discover(RemoteDevice.BATTERY, Uuid.of16(0x2A19))
                    .await();
            link.client()
                    .subscribe(level, how, value -> received.add(value.u8(0)))
                    .await();
            link.client().write(level, new byte[] {'g', 'o'}).await();
            link.closed().await(PATIENCE);
            Cli.Result result = shell.await();
            assertThat(result.exit()).as(result.err()).isZero();
            assertThat(received).containsExactly(1, 2);
            assertThat(values(result.events("written"))).containsExactly("34=676f");
            assertThat(replies(result, "value")).containsExactly("676f", "50686f6e65", "53656e736f72", "50686f6e65");
            assertThat(result.lines("links").get(0).findValuesAsText("role")).containsExactly("central", "peripheral");
        }
    }

    @ParameterizedTest
    @CsvSource({"'', 1", "--bredr, 0"})
    void pairTakesAPeerAndOpensNoAttOverBredr(String option, int links) {
        device.host.acceptBredr().await();
        String options = option.isEmpty() ? "--interval-ms 7.5" : option;
        Cli.Result result = device.start(
                        "shell --json " + options, file("script", "pair " + device.host.address() + "\n"))
                .await();
        assertThat(replies(result, "bonded")).as(result.err()).containsExactly("true");
        assertThat(result.events("connected")).hasSize(links);
    }

    @Test
    void aFailedPairingIsExplainedOnce() {
        Cli.Result result = run("--security authenticated", "connect Sensor\n");
        assertThat(result.exit()).isOne();
        assertThat(result.err()).containsOnlyOnce("MITM protection is required");
    }

    @Test
    void theLineAfterPairAnswersItsQuestion() {
        SecurityOptions display = SecurityOptions.defaults().withAgent(new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return IoCapability.DISPLAY_ONLY;
            }

            @Override
            public OptionalInt fixedPasskey(Address peer) {
                return OptionalInt.of(123_456);
            }
        });
        try (BleHost lock = BleHost.open(
                ControllerOptions.of(device.addBoard().port()),
                HostOptions.defaults().withSecurity(display))) {
            lock.advertise(Advertising.of("Lock")).await();
            Cli.Result result = run("--json --io keyboard", "connect Lock\npair\n123456\nlinks\n");
            assertThat(replies(result, "ok")).as(result.err()).containsExactly("true", "true", "true");
            assertThat(result.events("question")).hasSize(1);
            assertThat(result.lines("links").get(0).findValuesAsText("security"))
                    .singleElement()
                    .asString()
                    .contains(" authenticated");
        }
    }

    @Test
    void aCommandInPlaceOfAnAnswerIsNoConsent() {
        SecurityOptions keyboard = SecurityOptions.defaults().withAgent(() -> IoCapability.DISPLAY_ONLY);
        try (BleHost lock = BleHost.open(
                ControllerOptions.of(device.addBoard().port()),
                HostOptions.defaults().withSecurity(keyboard))) {
            lock.advertise(Advertising.of("Lock")).await();
            Cli.Result result = run("--json --io keyboard --keep-going", "connect Lock\npair\nsleep 0\n");
            assertThat(replies(result, "ok")).containsExactly("true", "false", "true");
            assertThat(result.err()).contains("declined");
        }
    }

    @Test
    void theShellGoesOnAfterItsOwnResetButNotAfterALostBoard() {
        try (Cli shell =
                start("--json --keep-going", "hci 0x03 0x0003\nconnect Sensor\nhci cmd 8 3\nexpect 0x22\nsleep 0\n")) {
            shell.awaitText("le-2m-phy");
            device.own.faults().hardwareError();
            Cli.Result result = shell.await();
            assertThat(result.exit()).isEqualTo(3);
            assertThat(replies(result, "ok")).startsWith("true", "true", "true").hasSizeLessThan(5);
            assertThat(result.err()).doesNotContain("Bringing it back");
        }
    }

    @Test
    void itRetriesAndWarnsAsTheOtherCommandsDo() {
        device.own.faults().failNextLinks(1);
        Cli.Result result = run("", "connect Sensor\nwrite alert-level 01\n");
        assertThat(result.err()).contains("trying again, attempt 2").contains("does not declare the property 'write'");
    }

    @Test
    void everyValueOfAStreamIsShown() {
        Characteristic level = device.characteristic(RemoteDevice.LEVEL);
        try (Cli shell = start("--json", "connect Sensor\nsubscribe 2a19\nwait disconnected\n")) {
            Connection link = device.host.accept().await(PATIENCE);
            link.updateDataLength(251).await();
            link.server().whenSubscribed(level).await(PATIENCE);
            shell.awaitText("{\"ok\":true,\"handle\":34}");
            ValueSender sender = link.server().notifications(level);
            List<String> sent = new ArrayList<>();
            for (int count = 0; count < 2000; count++) {
                byte[] value = ByteBuffer.allocate(244).putInt(count).array();
                sender.send(value, PATIENCE).check();
                sent.add("34=" + HexFormat.of().formatHex(value));
            }
            sender.flush().await();
            link.disconnect();
            Cli.Result result = shell.await();
            assertThat(result.exit()).isZero();
            assertThat(values(result.events("value"))).isEqualTo(sent);
        }
    }
}
