package dev.airocbridge.system.security;

import static dev.airocbridge.system.security.SecureRig.OPEN;
import static dev.airocbridge.system.security.SecureRig.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.GattException;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.SecurityLevel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of access on each kind of bearer, on links whose strength comes from a real pairing. */
class ProtectedValueTest {
    enum Bearer {
        FIXED,
        ENHANCED,
        BR_EDR
    }

    @ParameterizedTest(name = "{0}, {1} pairing: {2}")
    @CsvSource({
        "FIXED,    no,         0x05",
        "FIXED,    just-works, 0x05",
        "FIXED,    legacy,     0x05",
        "FIXED,    short,      0x0C",
        "FIXED,    full,       0x00",
        "ENHANCED, just-works, 0x05",
        "ENHANCED, legacy,     0x05",
        "ENHANCED, short,      0x0C",
        "ENHANCED, full,       0x00",
        "BR_EDR,   just-works, 0x05",
        "BR_EDR,   full,       0x00"
    })
    void onlyAStrongEnoughLinkReachesTheValue(Bearer bearer, String pairing, int error, @TempDir Path directory) {
        try (SecureRig rig = new SecureRig(directory)) {
            GattClient client = connect(rig, bearer, pairing);
            int secret = rig.handle(SECRET);
            int open = rig.handle(OPEN);
            Map<String, Supplier<Pending<?>>> requests = new LinkedHashMap<>();
            requests.put("read", () -> client.read(secret));
            requests.put("read blob", () -> client.read(secret, 1, 4));
            requests.put("read by type", () -> client.readByType(HandleRange.ALL, SECRET));
            requests.put("read multiple", () -> client.readMultiple(open, secret));
            requests.put("read multiple variable", () -> client.readMultipleVariable(open, secret));
            requests.put("prepare write", () -> client.write(secret, 1, new byte[] {1}));
            requests.put("write", () -> client.write(secret, new byte[] {2}));
            requests.put("subscribe", () -> client.write(secret + 1, new byte[] {3, 0}));
            requests.forEach((name, request) ->
                    assertThat(errorOf(request.get())).as(name).isEqualTo(error));
            rig.settled(client.writeCommand(secret, new byte[] {3}));

            List<Integer> heard = new ArrayList<>();
            client.onValue(secret, value -> heard.add(value.u8(0)));
            GattServer server = rig.peripheral.link.server();
            server.setSubscription(rig.local(SECRET), EnumSet.allOf(ClientConfiguration.class))
                    .await();
            server.notify(rig.local(SECRET), new byte[] {4});
            rig.settle();
            server.indicate(rig.local(SECRET), new byte[] {5});
            rig.settle();

            assertThat(rig.written).isEqualTo(error == 0 ? List.of("73 01", "02", "03") : List.of());
            assertThat(heard).isEqualTo(error == 0 ? List.of(4, 5) : List.of());
            assertThat(client.read(open).await()).asString().isEqualTo("open");
        }
    }

    private static GattClient connect(SecureRig rig, Bearer bearer, String pairing) {
        rig.transport = bearer == Bearer.BR_EDR ? Transport.BR_EDR : Transport.LE;
        rig.protection = Protection.of(
                bearer == Bearer.BR_EDR ? SecurityLevel.AUTHENTICATED : SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS);
        if (!pairing.equals("just-works")) {
            rig.withKeyboards();
        }
        rig.central.options = rig.central
                .options
                .withSecureConnections(!pairing.equals("legacy"))
                .withMaxKeySize(pairing.equals("short") ? 15 : 16);
        GattClient client = rig.start();
        if (!pairing.equals("no")) {
            rig.encrypt();
        }
        return bearer == Bearer.ENHANCED
                ? client.via(rig.central.link.openBearers(1).await().get(0))
                : client;
    }

    private static int errorOf(Pending<?> request) {
        try {
            request.await();
            return 0;
        } catch (GattException e) {
            return e.status().code();
        }
    }
}
