package dev.airocbridge.security.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.internal.PeerFinder;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.TestUser;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Security Manager, privacy and the bond store on emulated boards, without GATT. */
class HostSecurityTest {
    private static final Duration PERIOD = Duration.ofSeconds(10);
    private static final Advertising ADVERTISING = Advertising.of("sensor");

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final Device central = new Device();
    private final Device peripheral = new Device();

    @TempDir
    Path directory;

    private final class Device {
        final Board board = emulator.addBoard();
        final BondStore store = BondStore.inMemory();
        SecurityOptions options = SecurityOptions.defaults().withBondStore(store);
        ManagedController controller;
        Gap gap;
        HostSecurity host;
        PeerFinder peers;
        LinkSecurity link;
        int links;

        void start() {
            close();
            controller = ManagedController.open(ControllerOptions.of(board.port()));
            gap = new Gap(controller, controller.info());
            controller.attach(gap);
            host = new HostSecurity(gap, options);
            peers = new PeerFinder(gap, host);
            gap.onLink(made -> {
                link = host.attach(made, new L2capLink(made, () -> {}));
                links++;
            });
            host.start().await();
        }

        SecurityLevel encrypt() {
            return gap.loop().call(() -> link.raise(SecurityLevel.ENCRYPTED)).await();
        }

        void close() {
            if (controller != null) {
                controller.close();
            }
        }
    }

    @AfterEach
    void close() {
        central.close();
        peripheral.close();
        emulator.close();
    }

    private void start() {
        central.start();
        peripheral.start();
        peripheral.gap.advertise(ADVERTISING).await();
    }

    private Pending<Link> connect(Address peer) {
        return central.peers.connect(peer, ConnectOptions.defaults());
    }

    private ScanResult find() {
        return central.peers.find(ScanOptions.defaults(), Duration.ofSeconds(5)).await();
    }

    /** Leaves both ends bonded, private and disconnected, and the peripheral at a new address. */
    private void bondPrivately() {
        central.options = central.options.withPrivacy(PERIOD);
        peripheral.options = peripheral.options.withPrivacy(PERIOD);
        start();
        Link link = connect(find().address()).await();
        central.encrypt();
        link.disconnect().await();
        clock.sleep(PERIOD);
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void eitherEndPairsAndMayHangUpAtOnce(boolean secureConnections, boolean centralAsks) {
        peripheral.options = peripheral.options.withSecureConnections(secureConnections);
        start();
        SecurityLevel expected = new SecurityLevel(true, false, secureConnections, 16);
        Device asker = centralAsks ? central : peripheral;
        for (int round = 0; round < 2; round++) {
            connect(peripheral.board.address()).await();
            clock.sleep(Duration.ofMillis(10));
            assertThat(asker.encrypt()).isEqualTo(expected);
            asker.gap.links().get(0).disconnect().await();
            clock.sleep(Duration.ofSeconds(1));
            assertThat(List.of(central.link.isBonded(), peripheral.link.isBonded()))
                    .containsOnly(true);
        }
    }

    @Test
    void numericComparisonSucceedsBetweenPrivateAddressesThatChangeMeanwhile() {
        TestUser first = new TestUser(IoCapability.DISPLAY_YES_NO);
        TestUser second = new TestUser(IoCapability.DISPLAY_YES_NO);
        TestUser.introduce(first, second);
        central.options = central.options.withAgent(first).withPrivacy(PERIOD);
        peripheral.options = peripheral.options.withAgent(second).withPrivacy(PERIOD);
        start();
        Link link = connect(find().address()).await();
        assertThat(List.of(link.localAddress(), link.peerAddress())).allMatch(Address::isResolvablePrivate);
        clock.sleep(PERIOD);
        assertThat(central.gap.localAddress()).isNotEqualTo(link.localAddress());

        assertThat(central.encrypt()).isEqualTo(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS);
        clock.sleep(Duration.ofSeconds(1));
        assertThat(first.did).containsExactly("compares");
        assertThat(central.link.peerIdentity()).isEqualTo(peripheral.board.address());
        assertThat(peripheral.link.peerIdentity()).isEqualTo(central.board.address());
    }

    @Test
    void aScanShowsABondedPeersIdentityBehindEachNewAddressUntilItIsForgotten() {
        bondPrivately();
        Set<Address> addresses = new HashSet<>();
        for (int period = 0; period < 3; period++) {
            ScanResult heard = find();
            assertThat(heard.identity()).isEqualTo(peripheral.board.address());
            addresses.add(heard.address());
            clock.sleep(PERIOD);
        }
        assertThat(addresses).hasSize(3).allMatch(Address::isResolvablePrivate);

        Address last = find().address();
        assertThat(central.host.forget(last).await()).isTrue();
        assertThat(central.host.forget(last).await()).isFalse();
        assertThat(find().identity()).isEqualTo(last);
    }

    @Test
    void aPrivatePeerIsReachedByItsIdentityAfterBothRestart() {
        bondPrivately();
        start();
        Link link = connect(peripheral.board.address()).await();
        assertThat(link.peerAddress().isResolvablePrivate()).isTrue();
        central.encrypt();
        clock.sleep(Duration.ofSeconds(1));
        assertThat(peripheral.link.isBonded()).isTrue();
        assertThat(connect(peripheral.board.address()).await()).isSameAs(link);
    }

    @Test
    void anAddressThatHasExpiredStillLeadsToItsOwner() {
        bondPrivately();
        Address old = find().address();
        clock.sleep(PERIOD);
        assertThat(connect(old).await().peerAddress()).isNotEqualTo(old);
        assertThat(central.link.peerIdentity()).isEqualTo(peripheral.board.address());
    }

    @Test
    void aSearchEndsAtItsDeadlineOrWhenCancelledAndLeavesNothingRunning() {
        bondPrivately();
        peripheral.gap.stopAdvertising().await();
        Address identity = peripheral.board.address();
        assertThatThrownBy(connect(identity)::await)
                .isInstanceOf(DeadlineException.class)
                .hasMessageContaining(identity + " within 30000 ms");
        Pending<Link> cancelled = connect(identity);
        assertThat(central.peers.cancelConnect(identity).await()).isTrue();
        assertThatThrownBy(cancelled::await).isInstanceOf(DisconnectedException.class);
        Pending<Link> withdrawn = connect(identity);
        clock.sleep(Duration.ofSeconds(1));
        withdrawn.cancel(false);

        peripheral.gap.advertise(ADVERTISING).await();
        clock.sleep(PERIOD);
        assertThat(central.links).isEqualTo(1);
    }

    @Test
    void aBackgroundConnectFollowsAPrivatePeerUntilCancelled() {
        bondPrivately();
        Address identity = peripheral.board.address();
        central.peers.connectInBackground(identity, ConnectOptions.defaults()).await();
        for (int links = 2; links <= 3; links++) {
            clock.sleep(PERIOD);
            assertThat(central.links).isEqualTo(links);
            if (links == 3) {
                assertThat(central.peers.cancelBackgroundConnect(identity).await())
                        .isTrue();
            }
            peripheral.gap.links().get(0).disconnect().await();
        }
        clock.sleep(PERIOD);
        assertThat(central.gap.links()).isEmpty();
    }

    @Test
    void aStaticAddressIsAnIdentityWithBondsOfItsOwn() {
        start();
        Address fixed = Address.parse("C4:7E:10:52:9B:03/random");
        peripheral.gap.setLocalAddress(fixed).await();
        connect(fixed).await();
        central.encrypt();
        clock.sleep(Duration.ofSeconds(1));
        assertThat(central.host.bonds().await()).extracting(Bond::peer).containsExactly(fixed);
        assertThat(peripheral.host.bonds().await()).extracting(Bond::local).containsExactly(fixed);
        peripheral.gap.setLocalAddress(peripheral.board.address()).await();
        assertThat(peripheral.host.bonds().await()).isEmpty();
    }

    @Test
    void aDamagedStoreIsLeftAloneUntilNeededAndThenNamed() throws IOException {
        Path file = Files.writeString(directory.resolve("bonds.json"), "{\"version\": 1,");
        central.options = central.options.withBondStore(BondStore.file(file));
        start();
        connect(peripheral.board.address()).await();
        assertThatThrownBy(central::encrypt)
                .isInstanceOf(BadFileException.class)
                .hasMessageContaining(file.toString());
        assertThatThrownBy(central.host.bonds()::await).isInstanceOf(BadFileException.class);
        assertThat(file).hasContent("{\"version\": 1,");
    }
}
