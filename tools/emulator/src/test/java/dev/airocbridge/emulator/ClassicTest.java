package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicTest extends Rig {
    private static final String CLASSIC_HANDLE = "0B 00";

    private static final String KEY = " 11".repeat(16);

    private RawHost a;
    private RawHost b;

    private void boards(BoardOptions.Builder options, boolean secureConnections) {
        a = host(options);
        b = host(options);
        for (RawHost host : List.of(a, b)) {
            host.ok(0x0C56, "01");
            host.ok(0x0C7A, secureConnections ? "01" : "00");
        }
    }

    private void page() {
        a.ok(0x0405, b.address() + " 18 CC 01 00 00 00 01");
    }

    private void request() {
        b.ok(0x0C1A, "02");
        page();
        b.expect("04 04 0A " + a.address() + " 00 00 00 01");
    }

    private void link(BoardOptions.Builder options, boolean secureConnections) {
        boards(options, secureConnections);
        request();
        b.ok(0x0409, a.address() + " 01");
        a.expect("04 03 0B 00 0B 00 " + b.address() + " 01 00");
        b.expect("04 03 0B 00 0B 00 " + a.address() + " 01 00");
    }

    private void beginPairing(int first, int second, int requirements) {
        a.ok(0x0411, CLASSIC_HANDLE);
        a.expect("04 17 06 " + b.address());
        a.ok(0x040C, b.address());
        a.expect("04 31 06 " + b.address());
        a.ok(0x042B, b.address() + " 0%d 00 0%d".formatted(first, requirements));
        b.expect("04 32 09 " + a.address() + " 0%d 00 0%d".formatted(first, requirements));
        b.expect("04 31 06 " + a.address());
        b.ok(0x042B, a.address() + " 0%d 00 04".formatted(second));
        a.expect("04 32 09 " + b.address() + " 0%d 00 04".formatted(second));
    }

    @Test
    void inquiryAndNameRequestFindADiscoverableDevice() {
        boards(BoardOptions.builder(), false);
        b.ok(0x0C1A, "03");
        b.ok(0x0C24, "01 02 03");
        a.ok(0x0401, "33 8B 9E 01 00");
        a.expect("04 02 0F 01 " + b.address() + " 01 00 00 01 02 03");
        a.expect("04 01 01 00");
        a.ok(0x0419, b.address() + " 01 00 00 00");
        a.expect("04 07 FF 00 " + b.address() + " 43 59 57");
    }

    @Test
    void aPageTimesOutIsRejectedOrIsNotAnswered() {
        boards(BoardOptions.builder(), false);
        page();
        a.expect("04 03 0B 04");
        request();
        b.ok(0x040A, a.address() + " 0F");
        a.expect("04 03 0B 0F");
        request();
        a.expect("04 03 0B 10");
        b.expect("04 03 0B 10");
        page();
        a.ok(0x0408, b.address());
        a.expect("04 03 0B 02");
    }

    @Test
    void fullPacketsReachTheRateOf3dh5() {
        link(BoardOptions.builder(), false);
        Stream stream = new Stream(a, 0x0B, b, 1021, 6);
        sleep(100);
        int before = stream.received;
        sleep(3750);
        assertThat(stream.received - before).isEqualTo(1000);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void leAndBrEdrShareBuffersOnlyIfTheChipSaysSo(boolean shared) {
        link(BoardOptions.builder().sharedBuffers(shared), false);
        connect(a, b, 40);
        a.write("02 0B 20 01 00 AA ".repeat(6) + "02 40 00 01 00 AA");
        sleep(100);
        assertThat(a.board.takeBreaches()).hasSize(shared ? 1 : 0);
    }

    /** Core Vol 3, Part C, table 5.7. The events are 33 confirm, 34 enter and 3B show. */
    @ParameterizedTest
    @CsvSource({
        "0, 0, 5, 33, 33, 07", "0, 1, 5, 33, 33, 07", "0, 2, 5, 3B, 34, 08", "0, 3, 5, 33, 33, 07",
        "1, 0, 5, 33, 33, 07", "1, 1, 5, 33, 33, 08", "1, 2, 5, 3B, 34, 08", "1, 3, 5, 33, 33, 07",
        "2, 0, 5, 34, 3B, 08", "2, 1, 5, 34, 3B, 08", "2, 2, 5, 34, 34, 08", "2, 3, 5, 33, 33, 07",
        "3, 0, 5, 33, 33, 07", "3, 1, 5, 33, 33, 07", "3, 2, 5, 33, 33, 07", "3, 3, 5, 33, 33, 07",
        "1, 1, 4, 33, 33, 07", "2, 1, 4, 33, 33, 07"
    })
    void pairingFollowsTheTableOfMethods(int first, int second, int requirements, String atA, String atB, String type) {
        link(BoardOptions.builder(), true);
        beginPairing(first, second, requirements);
        String numberAtA = a.expect("04 " + atA).substring(26);
        String numberAtB = b.expect("04 " + atB).substring(26);
        if (atA.equals("33")) {
            assertThat(numberAtA).isEqualTo(numberAtB);
        }
        answer(a, b, atA, numberAtB);
        answer(b, a, atB, numberAtA);
        String key = a.expect("04 18 17 " + b.address()).substring(27);
        assertThat(key).endsWith(type);
        b.expect("04 18 17 " + a.address() + " " + key);
        a.expect("04 06 03 00 0B 00");
    }

    private static void answer(RawHost host, RawHost peer, String event, String peersNumber) {
        if (event.equals("33")) {
            host.ok(0x042C, peer.address());
        } else if (event.equals("34")) {
            host.ok(0x042E, peer.address() + (peersNumber.isEmpty() ? " 40 E2 01 00" : peersNumber));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 042D, ''", "2, 042F, ''", "2, 042E, 3F 42 0F 00"})
    void aRefusalOrAWrongPasskeyLeavesNoKey(int capability, String opcode, String passkey) {
        link(BoardOptions.builder(), true);
        beginPairing(1, capability, 5);
        b.expect("04 3[34]");
        b.ok(Integer.parseInt(opcode, 16), a.address() + passkey);
        b.expect("04 36 07 05");
        a.expect("04 06 03 05");
        assertThat(a.inbox).noneMatch(event -> event.startsWith("04 18"));
    }

    @ParameterizedTest
    @CsvSource({"11, 00, false, 01", "11, 00, true, 02", "22, 05, true,", ", 06, true,"})
    void storedKeysMustMatchBeforeEncryption(
            @Nullable String keyByte, String status, boolean sc, @Nullable String mode) {
        link(BoardOptions.builder(), sc);
        a.ok(0x0411, CLASSIC_HANDLE);
        a.expect("04 17");
        a.ok(0x040B, b.address() + KEY);
        b.expect("04 17");
        b.ok(keyByte == null ? 0x040C : 0x040B, a.address() + (keyByte == null ? "" : keyByte.repeat(16)));
        a.expect("04 06 03 " + status);
        assertThat(a.command(0x0413, CLASSIC_HANDLE + " 01")).isEqualTo(mode == null ? "0C" : "00");
        if (mode != null) {
            b.expect("04 08 04 00 0B 00 " + mode);
            assertThat(b.ok(0x1408, CLASSIC_HANDLE)).isEqualTo("0B 00 10");
        }
    }

    @Test
    void thereIsNoPairingWithAPin() {
        link(BoardOptions.builder(), false);
        b.ok(0x0C56, "00");
        a.ok(0x0411, CLASSIC_HANDLE);
        a.expect("04 17");
        a.ok(0x040C, b.address());
        a.expect("04 06 03 18");
    }
}
