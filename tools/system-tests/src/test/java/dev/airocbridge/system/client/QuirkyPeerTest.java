package dev.airocbridge.system.client;

import static dev.airocbridge.cli.QuirkyPeer.HANG_UP;
import static dev.airocbridge.cli.QuirkyPeer.SILENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.cli.QuirkyPeer;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.PeerWarning;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteSubscription;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client against peers that refuse, ignore, pad, repeat or answer wrongly, through the public API. */
class QuirkyPeerTest {
    /** Each service with its characteristics' value handles, and after each of those its descriptors' handles. */
    private static final String WHOLE = "1800[3] ffe0[6+7]";

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final QuirkyPeer peer = new QuirkyPeer(emulator.addBoard());
    private final GattCache cache = GattCache.inMemory();
    private final BleHost host = BleHost.open(
            ControllerOptions.of(emulator.addBoard().port()),
            HostOptions.defaults().withGattCache(cache));
    private final List<String> warnings = new ArrayList<>();
    private final List<String> values = new ArrayList<>();
    private Connection connection;

    @AfterEach
    void close() {
        try (emulator;
                peer) {
            host.close();
        }
    }

    private GattClient connect() {
        host.onWarning(warning -> warnings.add(warning.message()));
        connection = host.connect(peer.address()).await();
        return connection.client();
    }

    private String discover() {
        return outline(connect().discover().await());
    }

    private static String outline(RemoteDatabase database) {
        return database.services().stream()
                .map(service -> (service.primary() ? "" : "secondary ")
                        + service.uuid()
                        + service.characteristics().stream()
                                .map(each -> each.valueHandle()
                                        + each.descriptors().stream()
                                                .map(descriptor -> "+" + descriptor.handle())
                                                .collect(Collectors.joining()))
                                .collect(Collectors.joining(" ", "[", "]")))
                .collect(Collectors.joining(" "));
    }

    private RemoteCharacteristic sensor() {
        return connect().discover(Uuid.of16(0xFFE0), Uuid.of16(0xFFE1)).await();
    }

    private RemoteSubscription subscribe() {
        RemoteCharacteristic sensor = sensor();
        RemoteSubscription subscription = connection
                .client()
                .subscribe(sensor, value -> values.add(Bytes.hex(value.toByteArray())))
                .await();
        clock.sleep(Duration.ofMillis(500));
        return subscription;
    }

    private void addHash() {
        peer.put(8, "03 28", "02 09 00 2A 2B").put(9, "2A 2B", "A1" + " A1".repeat(15));
    }

    private static GattException failure(Pending<?> pending) {
        return catchThrowableOfType(GattException.class, pending::await);
    }

    @Test
    void aSoundPeerGivesNoWarningAndIsCached() {
        addHash();
        assertThat(discover()).isEqualTo("1800[3] ffe0[6+7 9]");
        assertThat(warnings).isEmpty();
        assertThat(cache.load(peer.address())).isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"10 01 00 FF FF 01 28", "08 01 00 FF FF 2A 2B", "08 01 00 FF FF 29 2B"})
    void discoveryDoesNotDependOnRequestsForWhatThePeerLacks(String ignored) {
        peer.answer(ignored, SILENCE);
        assertThat(discover()).isEqualTo(WHOLE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            04 08 00 FF FF       | 01 04 08 00 01    | Find Information Request (04 08 00 FF FF): invalid handle (0x01)
            04 08 00 FF FF       | 01 04 08 00 80    | application error (0x80)
            04 08 00 FF FF       | 01 04 08 00 00    | the reserved error code 0x00
            04 08 00 FF FF       | 01 04 08          | too short
            04 08 00 FF FF       | 01 00 00 00 0A    | names opcode 0x00
            04 08 00 FF FF       | 01 04 08 00 0A 00 | pads its Error Response
            04 08 00 FF FF       | 05 01             | is an empty list
            04 08 00 FF FF       | 05                | wrong length
            04 08 00 FF FF       | 05 01 07 00 02 29 | has nothing new
            04 07 00 FF FF       | 05 01 07 00 02 29 00 00 | bytes after its last whole entry
            04 07 00 FF FF       | 05 01 07 00 02 29 00 00 00 00 | goes backwards
            04 07 00 FF FF       | 05 01 06 00 E1 FF 07 00 02 29 | goes backwards
            08 01 00 FF FF 02 28 | 01 08 01 00 06    | (08 01 00 FF FF 02 28): request not supported (0x06)
            08 01 00 FF FF 02 28 | 09 08 FF FF 09 00 08 00 0F 18 | impossible range
            08 01 00 FF FF 02 28 | 09 06 FF FF 20 00 21 00 | Read Request (0A 20 00): invalid handle
            08 06 00 FF FF 03 28 | 01 08 06 00 01    | invalid handle (0x01)
            08 06 00 FF FF 03 28 | 09 07 05 00 12 06 00 E1 FF | has nothing new
            08 06 00 FF FF 03 28 | 09 07 FF FF 02 00 00 E2 FF | a value before its declaration
            10 01 00 FF FF 00 28 | 01 10 01 00 06    | request not supported (0x06)
            10 04 00 FF FF 00 28 | 01 10 04 00 0E    | unlikely error (0x0E)
            10 04 00 FF FF 00 28 | 01 10 04 00 0A    | lacks ffe0
            10 04 00 FF FF 00 28 | 11 06 04 00 04 00 E0 FF | lies in no service
            10 01 00 FF FF 00 28 | 11 06 01 00 FF FF 00 18 | lacks ffe0
            10 01 00 FF FF 00 28 | 11 06 01 00 00 00 00 18 | goes backwards
            10 01 00 FF FF 00 28 | 11 06 04 00 FF FF E0 FF 01 00 03 00 00 18 | goes backwards
            10 01 00 FF FF 00 28 | 13 / 11 06 01 00 03 00 00 18 | sent Write Response while Read By Group Type Request
            """)
    void aFaultInDiscoveryGivesAWarningAndAUsableDatabase(String request, String answer, String warning) {
        peer.answer(request, answer);
        assertThat(discover()).isEqualTo(WHOLE);
        assertThat(warnings).anyMatch(each -> each.contains(warning));
        assertThat(connection.warnings()).extracting(PeerWarning::message).isEqualTo(warnings);
        assertThat(connection.client().read(6).await()).containsExactly(0x2A);
    }

    @Test
    void theSearchForIncludesCanBeLeftOutForAPeerThatIgnoresIt() {
        addHash();
        peer.answer("08 01 00 FF FF 02 28", SILENCE);
        assertThat(failure(connect().withTimeout(Duration.ofMinutes(1)).discover()))
                .hasMessageContaining("HostOptions.withIncludeSearch");

        HostOptions options = HostOptions.defaults().withGattCache(cache).withIncludeSearch(false);
        try (BleHost other =
                BleHost.open(ControllerOptions.of(emulator.addBoard().port()), options)) {
            assertThat(outline(other.connect(peer.address())
                            .await()
                            .client()
                            .discover()
                            .await()))
                    .isEqualTo("1800[3] ffe0[6+7 9]");
        }
        assertThat(cache.load(peer.address())).isEmpty();
    }

    @Test
    void descriptorsBeyondTheRangeAreNotTaken() {
        addHash();
        peer.answer("04 07 00 07 00", "05 01 07 00 02 29 08 00 03 28 09 00 2A 2B");
        assertThat(discover()).isEqualTo("1800[3] ffe0[6+7 9]");
        assertThat(warnings).singleElement().asString().contains("beyond the range");
    }

    @ParameterizedTest
    @CsvSource({"04 0A 00 FF FF, 01 04 0A 00 01", "08 01 00 FF FF 02 28, 01 08 01 00 06", "08 09 00 FF FF, 09 07"})
    void aDatabaseThatMayBeIncompleteIsNotCached(String request, String answer) {
        addHash();
        peer.answer(request, answer);
        assertThat(discover()).isEqualTo("1800[3] ffe0[6+7 9]");
        assertThat(cache.load(peer.address())).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0x05, 0x08, 0x0C, 0x0F, 0x12})
    void aSecurityErrorOrOutOfSyncIsNotTakenForNoMore(int code) {
        peer.answer("04 08 00 FF FF", String.format("01 04 08 00 %02X", code));
        GattException failure = failure(connect().discover());
        assertThat(failure.status().code()).isEqualTo(code);
        assertThat(failure.request()).contains(AttOpcode.FIND_INFORMATION_REQ);
    }

    @Test
    void aSecondaryServiceThatNothingIncludesIsFoundByItsCharacteristic() {
        peer.put(0x10, "01 28", "0F 18").put(0x11, "03 28", "02 12 00 19 2A").put(0x12, "19 2A", "64");
        RemoteDatabase database = connect().discover().await();
        assertThat(outline(database)).isEqualTo(WHOLE + " secondary 180f[18]");
        assertThat(database.services().get(2).range()).hasToString("0x0010-0x0012");
        assertThat(warnings).isEmpty();
    }

    @Test
    void aHashOfTheWrongSizeIsNotUsed() {
        addHash();
        peer.put(9, "2A 2B", "01 02");
        assertThat(connect().discover().await().hash()).isEmpty();
        assertThat(warnings).singleElement().asString().contains("not 16 bytes");
    }

    @ParameterizedTest
    @CsvSource({HANG_UP + ", Remote User Terminated", SILENCE + ", within 30 s"})
    void aPeerThatCannotTakeExchangeMtuIsExplained(String answer, String symptom) {
        peer.answer("02", answer);
        GattClient client = connect();
        client.exchangeMtu();
        GattException failure = failure(client.discover());
        assertThat(failure)
                .hasMessageContainingAll("Exchange MTU Request (02 05 02)", symptom, "--mtu 23")
                .hasMessageNotContainingAny("0xFFFF", "0x87");
        assertThat(failure.request()).contains(AttOpcode.EXCHANGE_MTU_REQ);
    }

    @ParameterizedTest
    @CsvSource({HANG_UP + ", 0xFFFF", SILENCE + ", 0x87F0"})
    void anyUnansweredRequestIsNamedWithoutItsValue(String answer, int status) {
        peer.answer("12", answer);
        GattException failure = failure(connect().write(6, Bytes.parseHex("5E C2")));
        assertThat(failure).hasMessageContaining("Write Request (12 06 00 ...)").hasMessageNotContaining("--mtu");
        assertThat(failure.status().code()).isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({
        "03 40 00 00, 64, not 3 bytes long",
        "03 40, 23, not 3 bytes long",
        "03 14 00, 23, below 23",
        "03 40 00 / 03 40 00, 64, while no request was waiting",
        "01 02 00 00 06, 23, request not supported (0x06)",
        "01 02 00 00 00, 23, reserved error code"
    })
    void anOddAnswerToExchangeMtuGivesAWarning(String answer, int mtu, String warning) {
        peer.answer("02", answer);
        assertThat(connect().exchangeMtu().await()).isEqualTo(mtu);
        clock.sleep(Duration.ofMillis(200));
        assertThat(warnings).anyMatch(each -> each.contains(warning));
    }

    @Test
    void anErrorAboutACommandIsNotTheAnswerToARequest() {
        peer.answer("0A 06", "01 52 06 00 03 / 0B 2A");
        assertThat(connect().read(6).await()).containsExactly(0x2A);
        assertThat(warnings).singleElement().asString().contains("01 52 06 00 03");
    }

    @Test
    void aReservedErrorCodeIsReportedAsItWasSent() {
        peer.answer("0A 06", "01 0A 06 00 00");
        GattException failure = failure(connect().read(6));
        assertThat(failure).hasMessageContaining("error code 0x00").hasMessageNotContaining("0x0E");
        assertThat(failure.status()).isEqualTo(GattStatus.BAD_RESPONSE);
    }

    @Test
    void aValueThatMayBeCutForWantOfReadBlobGivesAWarning() {
        peer.put(6, "E1 FF", "01" + " 01".repeat(21));
        assertThat(connect().read(6).await()).hasSize(22);
        assertThat(warnings).singleElement().asString().contains("may be cut short");
    }

    @Test
    void notificationsAreHeardWithoutACccd() {
        peer.remove(7).keepSending("1B 06 00 C0 DE");
        subscribe().unsubscribe().await();
        assertThat(values).isNotEmpty().containsOnly("C0 DE");
        assertThat(warnings).singleElement().asString().contains("CCCD");
        assertThat(peer.received).noneMatch(pdu -> pdu.startsWith("12"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void notificationsAreHeardWithoutTheProperty(boolean cccd) {
        peer.put(5, "03 28", "02 06 00 E1 FF").keepSending("1B 06 00 C0 DE");
        if (!cccd) {
            peer.remove(7);
        }
        subscribe();
        assertThat(values).isNotEmpty();
        assertThat(warnings).anyMatch(each -> each.contains("does not declare the property 'notify'"));
    }

    @Test
    void notificationsThatComeUnaskedAreHeardThoughTheCccdIsRefused() {
        peer.answer("12 07 00", "01 12 07 00 03").keepSending("1B 06 00 C0 DE");
        subscribe();
        assertThat(values).contains("C0 DE");
        assertThat(warnings).anyMatch(warning -> warning.contains("write not permitted (0x03)"));
    }

    @ParameterizedTest
    @CsvSource({"03, silence", "05, 1B 06 00 C0 DE"})
    void aRefusedCccdFailsIfNoValueComesOrSecurityIsAskedFor(String code, String chatter) {
        peer.answer("12 07 00", "01 12 07 00 " + code).keepSending(chatter);
        RemoteCharacteristic sensor = sensor();
        assertThat(failure(connection.client().subscribe(sensor, value -> {}))
                        .status()
                        .code())
                .isEqualTo(Integer.parseInt(code, 16));
    }

    @Test
    void aPaddedWriteResponseAndAnOversizedValueAreTaken() {
        String value = "01" + " 01".repeat(29);
        peer.answer("12 07 00 01", "13 07 00 / 1B 06 00 " + value + " / 1B 06 00 " + value + " / 1B 06");
        subscribe();
        assertThat(values).containsExactly(value, value);
        assertThat(warnings).hasSize(3);
        assertThat(String.join("\n", warnings)).contains("pads its Write Response", "MTU is 23", "without a handle");
    }

    @Test
    void valuesForAHandleThatIsNoCharacteristicsGiveOneWarning() {
        peer.keepSending("1B 05 00 C0 DE");
        subscribe();
        assertThat(values).isEmpty();
        assertThat(warnings).singleElement().asString().contains("handle 0x0005");
    }

    @Test
    void aWriteThatIsNotDeclaredIsSentWithAWarning() {
        RemoteCharacteristic sensor = sensor();
        connection.client().writeCommand(sensor, new byte[] {1}).await();
        connection.client().write(sensor, new byte[] {2}).await();
        assertThat(peer.received).endsWith("52 06 00 01", "12 06 00 02");
        assertThat(String.join("\n", warnings)).contains("'write without response'", "'write'");
    }

    @Test
    void aPeerCannotFloodTheWarnings() {
        GattClient client = connect();
        for (int code = 1; code <= 100; code++) {
            peer.answer("0A 06", String.format("01 52 06 00 %02X / 0B 2A", code));
            client.read(6).await();
        }
        assertThat(warnings).hasSize(65).last().asString().contains("left out");
    }
}
