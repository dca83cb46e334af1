package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.AUTHENTICATED_SIGNED_WRITES;
import static dev.airocbridge.gatt.db.Property.INDICATE;
import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.gatt.db.Property.WRITE_WITHOUT_RESPONSE;
import static dev.airocbridge.gatt.server.ServerRig.characteristic;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.Descriptor;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity.Signature;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ServerProtectionTest {
    private static final String OK = "OK";

    private enum Kind {
        LE,
        ENHANCED,
        BR_EDR
    }

    private record Link(SecurityLevel level, boolean keyStored, boolean authorized) {}

    private static final List<Link> LINKS = List.of(
            new Link(SecurityLevel.NONE, false, true),
            new Link(SecurityLevel.NONE, true, true),
            new Link(SecurityLevel.ENCRYPTED, true, true),
            new Link(SecurityLevel.ENCRYPTED.withKeySize(16).withSecureConnections(), true, true),
            new Link(SecurityLevel.AUTHENTICATED.withKeySize(16), true, true),
            new Link(SecurityLevel.AUTHENTICATED.withKeySize(15).withSecureConnections(), true, true),
            new Link(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS, true, false),
            new Link(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS, true, true));

    /** Each protection, and the error for each of the links above. */
    private record Row(Protection protection, String errors) {}

    private static final List<Row> TABLE = List.of(
            new Row(Protection.NONE, "OK OK OK OK OK OK OK OK"),
            new Row(Protection.ENCRYPTED, "05 0F OK OK OK OK OK OK"),
            new Row(Protection.AUTHENTICATED, "05 0F 05 05 OK OK OK OK"),
            new Row(Protection.of(SecurityLevel.ENCRYPTED.withKeySize(16)), "05 0F 0C OK OK 0C OK OK"),
            new Row(Protection.of(SecurityLevel.ENCRYPTED.withSecureConnections()), "05 0F 05 OK 05 OK OK OK"),
            new Row(Protection.of(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS), "05 0F 05 05 05 0C OK OK"),
            new Row(Protection.NONE.withAuthorization(), "OK OK OK OK OK OK 08 OK"),
            new Row(Protection.AUTHENTICATED.withAuthorization(), "05 0F 05 05 OK OK 08 OK"));

    static Stream<Arguments> rowsOnEachBearer() {
        return Stream.of(Kind.values()).flatMap(kind -> TABLE.stream().map(row -> Arguments.of(kind, row)));
    }

    @ParameterizedTest
    @MethodSource("rowsOnEachBearer")
    void noOpcodeReachesAProtectedValueOnALinkThatIsTooWeak(Kind kind, Row row) {
        try (Trial trial = new Trial(kind, row.protection())) {
            List<String> errors = List.of(row.errors().split(" ", -1));
            for (int i = 0; i < LINKS.size(); i++) {
                for (AttOpcode opcode : AttOpcode.values()) {
                    trial.run(opcode, LINKS.get(i), errors.get(i));
                }
            }
        }
    }

    /** Handle 3 holds the secret 5E, and its CCCD at 4 is open, so that only the value's protection stands in the way. */
    private static final class Trial implements AutoCloseable {
        private final ServerRig rig;
        private final Kind kind;
        private final Characteristic secret;
        private final Consumer<String> receive;
        private final Supplier<List<String>> sent;
        private String context = "";

        Trial(Kind kind, Protection protection) {
            this.kind = kind;
            rig = new ServerRig(GattDatabase.of(Service.primary(Uuid.of16(0xFFF0))
                    .add(characteristic(
                                    0xFFF1,
                                    READ,
                                    WRITE,
                                    WRITE_WITHOUT_RESPONSE,
                                    AUTHENTICATED_SIGNED_WRITES,
                                    NOTIFY,
                                    INDICATE)
                            .protect(protection)
                            .add(Descriptor.of(GattUuids.CLIENT_CONFIGURATION)))
                    .add(characteristic(0xFFF2, READ, NOTIFY).value(hex("00")))));
            secret = rig.at(3);
            if (kind == Kind.ENHANCED) {
                AttRig.Enhanced enhanced = rig.att.openEnhanced(64);
                receive = enhanced::receive;
                sent = enhanced::sent;
            } else {
                int cid = kind == Kind.LE ? L2capLink.ATT_CID : rig.moveToBredr();
                receive = pdu -> rig.att.receive(cid, pdu);
                sent = () -> rig.att.sent(cid);
            }
            rig.server
                    .setClientFeatures(Set.of(ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS))
                    .await();
            ask("12 04 00 03 00", "13");
            ask("12 07 00 01 00", "13");
        }

        /** A switch expression, so that a new opcode does not compile until it has a row here. */
        void run(AttOpcode opcode, Link link, String error) {
            context = opcode + " on " + link;
            use(link);
            secret.setValue(hex("5E"));
            boolean ok = error.equals(OK);
            String refusal = String.format("01 %02X 03 00 %s", opcode.code(), error);
            boolean writes = switch (opcode) {
                case FIND_INFORMATION_REQ -> ask("04 03 00 03 00", "05 01 03 00 F1 FF");
                case FIND_BY_TYPE_VALUE_REQ -> ask("06 01 00 FF FF F1 FF 5E", ok ? "07 03 00 03 00" : "01 06 01 00 0A");
                case READ_BY_TYPE_REQ -> ask("08 01 00 FF FF F1 FF", ok ? "09 03 03 00 5E" : refusal);
                case READ_BY_GROUP_TYPE_REQ -> ask("10 01 00 FF FF F1 FF", "01 10 01 00 10");
                case READ_REQ -> ask("0A 03 00", ok ? "0B 5E" : refusal);
                case READ_BLOB_REQ -> ask("0C 03 00 00 00", ok ? "0D 5E" : refusal);
                case READ_MULTIPLE_REQ -> ask("0E 06 00 03 00", ok ? "0F 00 5E" : refusal);
                case READ_MULTIPLE_VARIABLE_REQ -> ask("20 06 00 03 00", ok ? "21 01 00 00 01 00 5E" : refusal);
                case WRITE_REQ -> write("12 03 00 77", ok ? "13" : refusal);
                case WRITE_CMD -> write("52 03 00 77");
                case SIGNED_WRITE_CMD -> signedWrite(link);
                case PREPARE_WRITE_REQ -> {
                    ask("16 03 00 00 00 77", ok ? "17 03 00 00 00 77" : refusal);
                    use(LINKS.get(LINKS.size() - 1));
                    yield write("18 01", "19");
                }
                case EXECUTE_WRITE_REQ -> {
                    use(LINKS.get(LINKS.size() - 1));
                    ask("16 03 00 00 00 77", "17 03 00 00 00 77");
                    use(link);
                    yield write("18 01", ok ? "19" : refusal);
                }
                case HANDLE_VALUE_NTF -> {
                    rig.server.notifications(secret).trySend(hex("5E"));
                    pushed(ok, "1B 03 00 5E");
                    rig.served.notify(secret, hex("5E"));
                    yield pushed(ok, "1B 03 00 5E");
                }
                case MULTIPLE_HANDLE_VALUE_NTF -> {
                    rig.server.notify(new MultiNotification().add(6, hex("00")).add(3, hex("5E")));
                    yield pushed(ok, "23 06 00 01 00 00 03 00 01 00 5E");
                }
                case HANDLE_VALUE_IND -> indicate(ok);
                case EXCHANGE_MTU_REQ -> ask("02 17 00", kind == Kind.LE ? "03 05 02" : "01 02 00 00 06");
                case ERROR_RSP,
                        EXCHANGE_MTU_RSP,
                        FIND_INFORMATION_RSP,
                        FIND_BY_TYPE_VALUE_RSP,
                        READ_BY_TYPE_RSP,
                        READ_RSP,
                        READ_BLOB_RSP,
                        READ_MULTIPLE_RSP,
                        READ_BY_GROUP_TYPE_RSP,
                        WRITE_RSP,
                        PREPARE_WRITE_RSP,
                        EXECUTE_WRITE_RSP,
                        HANDLE_VALUE_CFM,
                        READ_MULTIPLE_VARIABLE_RSP -> ask(String.format("%02X 03 00 77", opcode.code()));
            };
            assertThat(rig.valueAt(3)).as(context).isEqualTo(writes && ok ? "77" : "5E");
        }

        private void use(Link link) {
            rig.att.security.hasKey = link.keyStored();
            rig.served.authorizeWith((client, attribute, opcode) -> link.authorized());
            rig.secure(link.level(), false);
        }

        /** False: it must never change the value. */
        private boolean ask(String pdu, String... answers) {
            receive.accept(pdu);
            assertThat(sent.get()).as(context).containsExactly(answers);
            return false;
        }

        private boolean write(String pdu, String... answers) {
            ask(pdu, answers);
            return true;
        }

        /** The signing key is as strong as the link under test, while the link itself is in clear. */
        private boolean signedWrite(Link link) {
            rig.att.security.peerSigningKey = link.level();
            rig.att.security.verdict = link.level().encrypted() ? Signature.UNAUTHENTICATED : Signature.INVALID;
            rig.secure(SecurityLevel.NONE, false);
            ask("D2 03 00 77 " + ServerRig.count(0, 12));
            return kind == Kind.LE && link.level().encrypted();
        }

        private boolean pushed(boolean allowed, String pdu) {
            rig.settle();
            assertThat(sent.get()).as(context).isEqualTo(allowed ? List.of(pdu) : List.of());
            return false;
        }

        /** Too long for the plain bearer, if the enhanced one is under test. */
        private boolean indicate(boolean allowed) {
            String value = ServerRig.count(0x5E, kind == Kind.ENHANCED ? 30 : 1);
            rig.server.indicate(secret, hex(value));
            pushed(allowed, "1D 03 00 " + value);
            return ask("1E");
        }

        @Override
        public void close() {
            assertThat(rig.att.sent()).isEmpty();
            assertThat(rig.att.loop.callbackFailures()).isZero();
            rig.close();
        }
    }

    private static ServerRig serving(Characteristic.Builder characteristic) {
        return new ServerRig(GattDatabase.of(Service.primary(Uuid.of16(0xFFF0)).add(characteristic)));
    }

    @Test
    void airocsTwoAuthBitsAskForEncryptionSeparately() {
        try (ServerRig reads = serving(characteristic(0xFFF1, READ, WRITE, NOTIFY)
                        .permissions(Permission.READABLE, Permission.WRITE_REQ, Permission.AUTH_READABLE));
                ServerRig writes = serving(characteristic(0xFFF1, READ, WRITE)
                        .permissions(Permission.READABLE, Permission.WRITE_REQ, Permission.AUTH_WRITABLE))) {
            reads.check("0A 03 00", "01 0A 03 00 05").check("12 03 00 01", "13");
            reads.check("12 04 00 01 00", "01 12 04 00 05").secure(SecurityLevel.ENCRYPTED, false);
            reads.check("0A 03 00", "0B 01").check("12 04 00 01 00", "13");
            writes.check("0A 03 00", "0B").check("12 03 00 01", "01 12 03 00 05");
            writes.secure(SecurityLevel.ENCRYPTED, false);
            writes.check("12 03 00 01", "13");
        }
    }

    @Test
    void aRefusedClientLearnsNothingOfTheLengthAndReachesNoHandler() {
        try (ServerRig rig =
                serving(characteristic(0xFFF1, READ, WRITE).fixedLength(2).protect(Protection.ENCRYPTED))) {
            List<String> calls = new ArrayList<>();
            rig.served.onRead(rig.at(3), request -> {
                calls.add("read");
                return hex("01 02");
            });
            rig.served.onWrite(rig.at(3), (client, value) -> calls.add("write"));
            rig.check("0C 03 00 09 00", "01 0C 03 00 05")
                    .check("12 03 00 01", "01 12 03 00 05")
                    .check("12 03 00 01 02", "01 12 03 00 05")
                    .check("06 01 00 FF FF F1 FF 01 02", "01 06 01 00 0A");
            assertThat(calls).isEmpty();
        }
    }

    @Test
    void nobodyIsAuthorizedByDefaultOrByAnAuthorizerThatThrows() {
        try (ServerRig rig =
                serving(characteristic(0xFFF1, READ, WRITE, NOTIFY).protect(Protection.NONE.withAuthorization()))) {
            rig.check("0A 03 00", "01 0A 03 00 08");
            rig.served.authorizeWith((client, attribute, opcode) -> {
                throw new IllegalStateException("a deliberate fault");
            });
            rig.check("0A 03 00", "01 0A 03 00 08");
            rig.served.authorizeWith((client, attribute, opcode) -> opcode == AttOpcode.WRITE_REQ);
            rig.check("0A 03 00", "01 0A 03 00 08").check("12 04 00 01 00", "13");
            assertThat(rig.server.notify(rig.at(3), hex("01"))).isEqualTo(SendResult.NOT_PERMITTED);
        }
    }

    @Test
    void theApplicationCanAskWhatAClientWouldBeTold() {
        try (ServerRig rig = serving(characteristic(0xFFF1, READ, NOTIFY).protect(Protection.ENCRYPTED))) {
            GattServer server = rig.server;
            assertThat(server.checkPermission(9, AttOpcode.READ_REQ)).isEqualTo(GattStatus.INVALID_HANDLE);
            assertThat(server.checkPermission(3, AttOpcode.WRITE_REQ)).isEqualTo(GattStatus.WRITE_NOT_PERMITTED);
            assertThat(server.checkPermission(3, AttOpcode.HANDLE_VALUE_NTF))
                    .isEqualTo(GattStatus.INSUFFICIENT_AUTHENTICATION);
            rig.secure(SecurityLevel.ENCRYPTED, false);
            assertThat(server.checkPermission(3, AttOpcode.READ_REQ)).isEqualTo(GattStatus.SUCCESS);
            assertThat(server.checkPermission(3, AttOpcode.HANDLE_VALUE_IND))
                    .isEqualTo(GattStatus.REQUEST_NOT_SUPPORTED);
            assertThatIllegalArgumentException().isThrownBy(() -> server.checkPermission(3, AttOpcode.READ_RSP));
        }
    }

    @Test
    void notificationsCanBeProtectedApartFromReads() {
        try (ServerRig notifies =
                serving(characteristic(0xFFF1, READ, NOTIFY).protectNotifications(Protection.ENCRYPTED))) {
            notifies.check("0A 03 00", "0B").check("12 04 00 01 00", "01 12 04 00 05");
            notifies.secure(SecurityLevel.ENCRYPTED, false);
            notifies.check("12 04 00 01 00", "13");
        }
    }

    @Test
    void aSubscriberWhoseValuesAreWithheldIsReported() {
        try (ServerRig rig = serving(characteristic(0xFFF1, READ, NOTIFY)
                .protect(Protection.ENCRYPTED)
                .add(Descriptor.of(GattUuids.CLIENT_CONFIGURATION)))) {
            rig.check("12 04 00 01 00", "13");
            assertThat(rig.att.l2cap.link().warnings().all())
                    .singleElement()
                    .asString()
                    .contains("withhold the values of handle 0x0003", "not encrypted");
        }
    }
}
