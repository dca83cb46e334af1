package dev.airocbridge.gatt.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.internal.ClientSettings;
import dev.airocbridge.gatt.client.internal.ClientView;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Our client against a server made of hex strings. The scripted database has the GATT service at 1 to 8 (Service
 * Changed 3, its CCCD 4, client features 6, hash 8) and a battery service at a handle that the test chooses.
 */
final class ClientRig implements AutoCloseable {
    static final Uuid BATTERY = Uuid.of16(0x180F);
    static final Uuid LEVEL = Uuid.of16(0x2A19);
    static final String READ_HASH = "08 01 00 FF FF 2A 2B";

    final AttRig att = AttRig.connected();
    final GattCache cache;
    GattClient client;

    ClientRig() {
        this(GattCache.inMemory());
    }

    ClientRig(GattCache cache) {
        this.cache = cache;
        open();
    }

    private void open() {
        client = ClientView.open(
                att.bearers,
                att.security,
                new ClientSettings(
                        cache,
                        Set.of(ClientFeature.ROBUST_CACHING, ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS),
                        true));
    }

    void reconnect() {
        att.disconnect();
        att.connect();
        open();
    }

    /** Exactly these PDUs were sent since the last look. */
    void sent(String... pdus) {
        assertThat(att.sent()).containsExactly(pdus);
    }

    void answer(String request, String response) {
        sent(request);
        att.receive(response);
    }

    void notFound(String request) {
        answer(request, "01 " + request.substring(0, 8) + " 0A");
    }

    /** A client that knows nothing of the peer looks for a hash among the characteristics before it reads one. */
    void answerSearchForHash() {
        answer("08 01 00 FF FF 03 28", "09 07 02 00 20 03 00 05 2A 05 00 0A 06 00 29 2B 07 00 02 08 00 2A 2B");
    }

    /** The hash is 16 of this byte; 0 stands for a server that has none. */
    void answerHash(int hash) {
        if (hash == 0) {
            notFound(READ_HASH);
        } else {
            answer(READ_HASH, "09 12 08 00" + String.format(" %02X", hash).repeat(16));
        }
    }

    void answerSurvey(int battery) {
        answerSurvey(battery, "19 2A");
    }

    void answerSurvey(int battery, String characteristic) {
        answer("10 01 00 FF FF 00 28", "11 06 01 00 08 00 01 18 " + le16(battery, battery + 3) + " 0F 18");
        notFound("10 " + le16(battery + 4) + " FF FF 00 28");
        notFound("08 01 00 FF FF 02 28");
        answerSearchForHash();
        answer(
                "08 08 00 FF FF 03 28",
                "09 07 " + le16(battery + 1) + " 3E " + le16(battery + 2) + " " + characteristic);
        notFound("08 " + le16(battery + 2) + " FF FF 03 28");
        answer("04 04 00 04 00", "05 01 04 00 02 29");
        answer("04 " + le16(battery + 3, battery + 3), "05 01 " + le16(battery + 3) + " 02 29");
    }

    void answerConfiguration() {
        answer("08 01 00 FF FF 29 2B", "09 03 06 00 00");
        answer("12 06 00 05", "13");
        answer("12 04 00 02 00", "13");
    }

    /** A first discovery, with hash 0xA1 and the battery level at 0x12, its CCCD at 0x13. */
    RemoteCharacteristic discover() {
        Pending<RemoteCharacteristic> level = client.discover(BATTERY, LEVEL);
        answerSearchForHash();
        answerHash(0xA1);
        answerSurvey(0x10);
        answerConfiguration();
        answerHash(0xA1);
        return result(level);
    }

    /** A later discovery on the same connection, which finds hash 0xB2. */
    void answerChange(int battery, String characteristic) {
        answerHash(0xB2);
        answerSurvey(battery, characteristic);
        answerHash(0xB2);
    }

    static <T> T result(Pending<T> pending) {
        return pending.await(Duration.ofMillis(1));
    }

    static GattException failure(Pending<?> pending) {
        assertThatThrownBy(() -> result(pending)).isInstanceOf(GattException.class);
        return (GattException) pending.handle((value, e) -> EventLoop.unwrap(e)).join();
    }

    static GattStatus status(Pending<?> pending) {
        return failure(pending).status();
    }

    static String hex(Pending<byte[]> pending) {
        return Bytes.hex(result(pending));
    }

    static byte[] bytes(String hex) {
        return Bytes.parseHex(hex);
    }

    /** The bytes from one offset up to another, of a value in which each byte is its offset. */
    static String counting(int from, int to) {
        ByteWriter value = new ByteWriter();
        IntStream.range(from, to).forEach(value::u8);
        return Bytes.hex(value.toArray());
    }

    static String le16(int... numbers) {
        ByteWriter fields = new ByteWriter();
        Arrays.stream(numbers).forEach(fields::u16);
        return Bytes.hex(fields.toArray());
    }

    @Override
    public void close() {
        att.close();
    }
}
