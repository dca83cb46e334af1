package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.INDICATE;
import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.gatt.db.Property.WRITE_WITHOUT_RESPONSE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.internal.Servers;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.l2cap.BasicChannels;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;

/** Our server on one link, against a client made of hex strings. */
final class ServerRig implements AutoCloseable {
    static final String SERVICE_128 = "9F 8E 7D 6C 5B 4A 39 82 17 46 F5 E4 01 00 C2 B1";
    static final String VALUE_128 = "9F 8E 7D 6C 5B 4A 39 82 17 46 F5 E4 02 00 C2 B1";

    final AttRig att = AttRig.connected();
    final Servers servers = new Servers(att.loop, "Default", true);
    final GattDatabase database;
    final ServedDatabase served;
    GattServer server;

    ServerRig() {
        this(sample());
    }

    ServerRig(GattDatabase database) {
        this.database = database;
        served = servers.serve(database);
        settle();
        server = servers.attach(att.bearers, att.security);
    }

    /**
     * <pre>
     * 01-05      GAP: name 03, appearance 05
     * 06-0F      GATT: Service Changed 08 with CCCD 09, client features 0B, hash 0D, server features 0F
     * 10-1A      12 allows all, CCCD 13; 15 holds 30 bytes; 17 is only notified, CCCD 18; 1A holds exactly 2 bytes
     * 20-22      a secondary service
     * FFFC-FFFF  128-bit: includes the secondary service, and ends in an empty value
     * </pre>
     */
    static GattDatabase sample() {
        Service.Builder battery = Service.secondary(Uuid.of16(0x180F))
                .at(0x20)
                .add(characteristic(0x2A19, READ).value(hex("64")));
        return GattDatabase.of(
                StandardServices.genericAccess("Bridge"),
                StandardServices.genericAttribute(),
                Service.primary(Uuid.of16(0xFFF0))
                        .add(characteristic(0xFFF1, READ, WRITE, WRITE_WITHOUT_RESPONSE, NOTIFY, INDICATE)
                                .value(hex("A0 A1 A2 A3")))
                        .add(characteristic(0xFFF2, READ, WRITE).value(hex(count(0, 30))))
                        .add(characteristic(0xFFF3, NOTIFY))
                        .add(characteristic(0xFFF4, READ, WRITE, WRITE_WITHOUT_RESPONSE)
                                .fixedLength(2)),
                battery,
                Service.primary(Uuid.fromWire(hex(SERVICE_128)))
                        .at(0xFFFC)
                        .include(battery)
                        .add(Characteristic.builder(Uuid.fromWire(hex(VALUE_128)), READ, WRITE)));
    }

    static Characteristic.Builder characteristic(int uuid, Property... properties) {
        return Characteristic.builder(Uuid.of16(uuid), properties);
    }

    static byte[] hex(String text) {
        return Bytes.parseHex(text);
    }

    /** Bytes that count up, in hex. */
    static String count(int first, int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte) (first + i);
        }
        return Bytes.hex(bytes);
    }

    static GattStatus failureOf(Pending<?> result) {
        return catchThrowableOfType(GattException.class, () -> result.await(Duration.ofMillis(1)))
                .status();
    }

    Characteristic at(int handle) {
        return database.characteristicAt(handle);
    }

    String valueAt(int handle) {
        return Bytes.hex(database.attribute(handle).value());
    }

    /** The client sends a PDU, and exactly these come back. */
    ServerRig check(String pdu, String... answers) {
        assertThat(att.ask(pdu)).as("the answer to %s", pdu).containsExactly(answers);
        return this;
    }

    /** Exactly these PDUs have gone out by now. */
    ServerRig expect(String... pdus) {
        settle();
        assertThat(att.sent()).containsExactly(pdus);
        return this;
    }

    void settle() {
        att.advance(Duration.ofMillis(1));
    }

    void secure(SecurityLevel level, boolean bonded) {
        att.security.set(level, bonded);
        settle();
    }

    /** Drops the link and makes a new one, not yet encrypted, with whatever the bond has stored. */
    void reconnect(Runnable whileAway) {
        ClientState stored = att.security.stored;
        att.disconnect();
        whileAway.run();
        settle();
        att.connect();
        att.security.stored = stored;
        server = servers.attach(att.bearers, att.security);
    }

    /** Replaces the LE link with a BR/EDR one, whose ATT channel has this identifier at both ends. */
    int moveToBredr() {
        att.disconnect();
        att.connect("04 03 0B 00 40 00 06 05 04 03 02 01 01 00");
        new BasicChannels(att.l2cap)
                .open(0x1F, 517)
                .thenAccept(channel -> server = servers.attach(new Bearers(channel, att.settings), att.security));
        answerSignal("03 %s 08 00 40 00 40 00 00 00 00 00");
        answerSignal("05 %s 06 00 40 00 00 00 00 00");
        att.receive(1, "04 77 08 00 40 00 00 00 01 02 30 00");
        assertThat(att.sent(1)).singleElement().asString().startsWith("05 77");
        assertThat(server.isOpen()).isTrue();
        return 0x40;
    }

    private void answerSignal(String response) {
        settle();
        att.receive(1, response.formatted(att.sent(1).get(0).substring(3, 5)));
    }

    @Override
    public void close() {
        servers.close();
        att.close();
    }
}
