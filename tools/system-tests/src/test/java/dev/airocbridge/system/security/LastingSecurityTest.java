package dev.airocbridge.system.security;

import static dev.airocbridge.system.security.SecureRig.OPEN;
import static dev.airocbridge.system.security.SecureRig.SECRET;
import static dev.airocbridge.system.security.SecureRig.SERVICE;
import static dev.airocbridge.system.security.SecureRig.SIGNED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What must outlive a connection and a process: keys, subscriptions and sign counters. */
class LastingSecurityTest {
    private static final byte[] VALUE = {0x13, 0x37};

    private SecureRig rig;

    @BeforeEach
    void open(@TempDir Path directory) {
        rig = new SecureRig(directory);
    }

    @AfterEach
    void close() {
        rig.close();
    }

    @ParameterizedTest
    @CsvSource({"true, false", "false, false", "true, true", "false, true"})
    void restartedHostsEncryptFromTheirFilesWithoutPairing(boolean secureConnections, boolean privacy) {
        rig.central.options = rig.central.options.withSecureConnections(secureConnections);
        if (privacy) {
            rig.central.options = rig.central.options.withPrivacy(Duration.ofMinutes(15));
            rig.peripheral.options = rig.peripheral.options.withPrivacy(Duration.ofMinutes(15));
        }
        GattClient client = rig.startBonded();
        Bond.LeKeys keys = rig.central.bond().le();
        assertThat(rig.peripheral.link.peerAddress().isResolvablePrivate()).isEqualTo(privacy);
        assertThat(rig.peripheral.link.peerIdentity()).isEqualTo(rig.central.board.address());
        assertThat(rig.peripheral.link.isBonded()).isFalse();
        assertThatThrownBy(client.read(rig.handle(SECRET))::await)
                .isInstanceOfSatisfying(
                        GattException.class, e -> assertThat(e.status()).isEqualTo(GattStatus.INSUFFICIENT_ENCRYPTION));

        assertThat(rig.settled(rig.peripheral.link.secure(SecurityLevel.ENCRYPTED)))
                .isEqualTo(new SecurityLevel(true, false, secureConnections, 16));
        assertThat(client.read(rig.handle(SECRET)).await()).asString().isEqualTo("secret");
        assertThat(rig.peripheral.link.isBonded()).isTrue();
        assertThat(rig.central.bond().le()).isEqualTo(keys);
    }

    @Test
    void aWrongKeyDropsTheLinkAndKeepsTheBond() {
        rig.startBonded();
        Bond.LongTermKey wrong = new Bond.LongTermKey(Key.fromWire(new byte[16]), 0, 0);
        Bond bond = rig.central.bond().withLe(new Bond.LeKeys(SecurityLevel.ENCRYPTED, wrong, wrong, null, null, null));
        BondStore.file(rig.central.file).save(bond);
        rig.start();

        assertLostBond();
        assertThat(rig.peripheral.link.closed().await().reason().code()).isEqualTo(0x3D);
        assertThat(rig.peripheral.link.securityLevel()).isEqualTo(SecurityLevel.NONE);
        assertThat(rig.central.bond()).isEqualTo(bond);
    }

    @Test
    void aPeerThatLostItsKeysIsReportedAtOnceAndPairsAgainOnlyWhenAsked() {
        rig.startBonded();
        Bond old = rig.central.bond();
        assertThat(rig.peripheral.host.forget(old.local()).await()).isTrue();
        long start = rig.clock.nanoTime();
        assertLostBond();
        assertThat(Duration.ofNanos(rig.clock.nanoTime() - start)).isLessThan(Duration.ofSeconds(1));
        assertThat(rig.central.bond()).isEqualTo(old);

        rig.settled(rig.central.link.pair());
        assertThat(rig.central.bond().le().centralLtk())
                .isNotEqualTo(old.le().centralLtk())
                .isEqualTo(rig.peripheral.bond().le().peripheralLtk());
    }

    private void assertLostBond() {
        assertThatThrownBy(rig::encrypt)
                .isInstanceOfSatisfying(
                        PairingException.class, e -> assertThat(e.reason()).isEqualTo(SecurityFailure.BOND_LOST));
    }

    @ParameterizedTest
    @EnumSource(Transport.class)
    void aSubscriptionMadeBeforeBondingResumesAfterAKillOnceTheLinkIsEncrypted(Transport transport) {
        rig.transport = transport;
        GattClient client = rig.start();
        client.subscribe(client.discover(SERVICE, OPEN).await(), value -> {}).await();
        rig.encrypt();

        List<String> heard = new ArrayList<>();
        rig.start().onValue(rig.handle(OPEN), value -> heard.add(Bytes.hex(value.toByteArray())));
        GattServer server = rig.peripheral.link.server();
        if (transport == Transport.LE) { // BR/EDR encrypts before its ATT channel opens
            assertThat(server.notify(rig.local(OPEN), new byte[] {1})).isEqualTo(SendResult.NOT_SUBSCRIBED);
        }
        rig.encrypt();
        assertThat(server.notify(rig.local(OPEN), VALUE)).isEqualTo(SendResult.ACCEPTED);
        rig.settle();
        assertThat(heard).containsExactly("13 37");
        assertThat(server.clientFeatures()).contains(ClientFeature.ROBUST_CACHING);
    }

    @Test
    void signCountersSurviveRestartsAndAnOldOneIsDropped() {
        signedWrite(rig.startBonded(), 1);
        Bond beforeSecond = rig.central.bond();
        signedWrite(rig.start(), 2);
        assertThat(rig.written).containsExactly("01", "02");
        assertThat(rig.central.link.securityLevel()).isEqualTo(SecurityLevel.NONE);

        // A client that is put back in time sends the very same PDU again.
        BondStore.file(rig.central.file).save(beforeSecond);
        GattClient client = rig.start();
        signedWrite(client, 2);
        signedWrite(client, 3);
        assertThat(rig.written).containsExactly("01", "02", "03");
        assertThat(rig.peripheral.bond().le().peerCsrk().counter()).isEqualTo(3);
    }

    @Test
    void anUnauthenticatedSigningKeyCannotWriteAnAuthenticatedValue() {
        rig.protection = Protection.AUTHENTICATED;
        signedWrite(rig.startBonded(), 1);
        assertThat(rig.written).isEmpty();
        assertThat(rig.peripheral.host.metric(AttMetric.COMMANDS_REFUSED)).isEqualTo(1);
    }

    private void signedWrite(GattClient client, int value) {
        rig.settled(client.withAuth(AuthRequirement.SIGNED_NO_MITM)
                .writeCommand(rig.handle(SIGNED), new byte[] {(byte) value}));
    }

    @ParameterizedTest
    @CsvSource({
        // requirement, the bond before; then: encrypted, authenticated bond, written
        "NONE,           none,          false, false, false",
        "NONE,           authenticated, false, true,  false",
        "NO_MITM,        none,          true,  true,  true",
        "NO_MITM,        just-works,    true,  false, true",
        "MITM,           just-works,    true,  true,  true",
        "SIGNED_NO_MITM, none,          true,  true,  true",
        "SIGNED_NO_MITM, just-works,    false, false, true",
        "SIGNED_MITM,    just-works,    true,  true,  true",
        "SIGNED_MITM,    authenticated, false, true,  true"
    })
    void eachAuthRequirementDoesNoMoreThanItNeeds(
            AuthRequirement requirement, String bond, boolean encrypted, boolean authenticated, boolean written) {
        if (bond.equals("authenticated")) {
            rig.withKeyboards();
        }
        if (!bond.equals("none")) {
            rig.start();
            rig.encrypt();
        }
        rig.withKeyboards();
        rig.settled(rig.start().withAuth(requirement).writeCommand(rig.handle(SIGNED), VALUE));

        assertThat(rig.central.link.securityLevel().encrypted()).isEqualTo(encrypted);
        assertThat(rig.central.host.bonds().await().stream()
                        .anyMatch(it -> it.le().level().authenticated()))
                .isEqualTo(authenticated);
        assertThat(rig.written).isEqualTo(written ? List.of("13 37") : List.of());
    }

    @Test
    void outOfBandDataAuthenticatesDevicesWithoutAUser() {
        AtomicReference<OobData> tag = new AtomicReference<>();
        rig.central.options = rig.central.options.withAgent(new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return IoCapability.NO_INPUT_NO_OUTPUT;
            }

            @Override
            public Optional<OobData> oobData(Address peer) {
                return Optional.of(tag.get());
            }
        });
        rig.start();
        tag.set(rig.peripheral.host.createOobData().await());
        assertThat(rig.encrypt()).isEqualTo(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS);
    }
}
