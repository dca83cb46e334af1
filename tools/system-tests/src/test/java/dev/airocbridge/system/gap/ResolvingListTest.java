package dev.airocbridge.system.gap;

import static dev.airocbridge.emulator.ChipModel.CYW20819;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A bonded phone changes its address. The CYW20706 has no resolving list, so its host does the work. */
class ResolvingListTest extends HostLab {
    private static final Duration ROTATION = Duration.ofSeconds(5);
    private static final int ADD_TO_RESOLVING_LIST = 0x2027;

    private BleHost phoneBondedWith(BleHost device) {
        BleHost phone =
                host(CYW20819, SecurityOptions.defaults().withPrivacy(ROTATION).withReplaceBonds(true));
        device.advertise(Advertising.of("device")).await();
        Connection link = phone.connect(device.address()).await();
        link.pair().await();
        device.accept().await();
        device.stopAdvertising().await();
        link.disconnect().await();
        return phone;
    }

    private BleHost device(ChipModel chip) {
        return host(chip, SecurityOptions.defaults().withReplaceBonds(true));
    }

    /** After the phone has changed its address twice. Pairing anew shows that both ends have the addresses of the air. */
    private void assertOnlyThePhoneConnects(BleHost device, BleHost phone) {
        List<Connection> seen = new ArrayList<>();
        device.onConnection(seen::add);
        Pending<Connection> stranger = host(CYW20819).connect(device.address(), BRIEFLY);
        clock.sleep(ROTATION.multipliedBy(2));
        assertThat(seen).isEmpty();
        assertThat(stranger.isCompletedExceptionally() || !stranger.join().isOpen())
                .isTrue();

        Connection link = phone.connect(device.identityAddress()).await();
        Connection accepted = device.accept().await();
        assertThat(accepted.peerAddress()).isEqualTo(link.localAddress()).matches(Address::isResolvablePrivate);
        assertThat(accepted.localAddress()).isEqualTo(link.peerAddress());
        assertThat(accepted.peerIdentity()).isEqualTo(phone.identityAddress());
        link.pair().await();
    }

    @ParameterizedTest
    @EnumSource(names = {"CYW20819", "CYW20829", "CYW20706"})
    void listen(ChipModel chip) {
        BleHost device = device(chip);
        BleHost phone = phoneBondedWith(device);
        device.listen(phone.identityAddress(), Advertising.of("device")).await();
        assertOnlyThePhoneConnects(device, phone);
        assertThat(boardOf(device).commands().contains(ADD_TO_RESOLVING_LIST)).isEqualTo(chip != ChipModel.CYW20706);
    }

    @ParameterizedTest
    @CsvSource({"CYW20819, false", "CYW20819, true", "CYW20829, true", "CYW20706, false"})
    void directedAdvertising(ChipModel chip, boolean ownPrivacy) {
        SecurityOptions security = SecurityOptions.defaults().withReplaceBonds(true);
        BleHost device = host(chip, ownPrivacy ? security.withPrivacy(Duration.ofMinutes(15)) : security);
        BleHost phone = phoneBondedWith(device);
        device.advertise(Advertising.builder()
                        .directedAt(phone.identityAddress())
                        .build())
                .await();
        assertOnlyThePhoneConnects(device, phone);
    }

    @ParameterizedTest
    @EnumSource(names = {"CYW20819", "CYW20829", "CYW20706"})
    void backgroundConnectionsAlsoAfterARestart(ChipModel chip) {
        BleHost device = device(chip);
        BleHost phone = phoneBondedWith(device);
        device.connectInBackground(phone.identityAddress(), ConnectOptions.defaults())
                .await();
        for (int round = 0; round < 3; round++) {
            clock.sleep(ROTATION);
            phone.advertise(Advertising.builder()
                            .resume(Advertising.Resume.NEVER)
                            .build())
                    .await();
            Connection link = phone.accept().await(SECOND);
            assertThat(device.connections())
                    .singleElement()
                    .extracting(Connection::peerAddress)
                    .isEqualTo(link.localAddress());
            link.disconnect().await();
            if (round == 1) {
                boardOf(device).faults().hardwareError();
            }
        }
        boolean scanned = boardOf(device).commands().stream().anyMatch(Set.of(0x200C, 0x2042)::contains);
        assertThat(scanned).isEqualTo(chip == ChipModel.CYW20706);
        assertThat(device.cancelBackgroundConnect(phone.identityAddress()).await())
                .isTrue();
        phone.advertise(Advertising.of("phone")).await();
        clock.sleep(ROTATION);
        assertThat(device.connections()).isEmpty();
    }

    @Test
    void scansAndDirectConnectionsStillGoByTheAddressOnTheAir() {
        BleHost device = device(CYW20819);
        BleHost phone = phoneBondedWith(device);
        device.addToAcceptList(phone.identityAddress()).await();
        phone.advertise(Advertising.of("phone")).await();
        ScanResult found = device.find(ScanOptions.defaults().withAcceptListOnly(true), SECOND)
                .await();
        assertThat(found.address()).isEqualTo(phone.address());
        assertThat(found.identity()).isEqualTo(phone.identityAddress());
        clock.sleep(ROTATION);
        assertThat(device.connect(found.address(), BRIEFLY).await().peerAddress())
                .isEqualTo(phone.address());
    }

    @Test
    void aPeerThatUsesItsIdentityIsStillFoundAndAForgottenOneIsNot() {
        BleHost device = device(CYW20819);
        BleHost phone = phoneBondedWith(device);
        device.listen(phone.identityAddress(), Advertising.of("device")).await();
        phone.setAddress(phone.identityAddress()).await();
        phone.connect(device.address(), BRIEFLY).await().disconnect().await();

        device.forget(phone.identityAddress()).await();
        clock.sleep(ROTATION);
        assertThatThrownBy(phone.connect(device.address(), BRIEFLY)::await).isInstanceOf(DeadlineException.class);
    }

    @Test
    void pastTheListsSizeTheHostTakesOver() {
        BleHost device = device(CYW20819);
        List<BleHost> phones =
                IntStream.range(0, 21).mapToObj(n -> phoneBondedWith(device)).toList();
        phones.forEach(phone -> device.connectInBackground(phone.identityAddress(), ConnectOptions.defaults())
                .await());
        for (BleHost phone : List.of(phones.get(0), phones.get(19), phones.get(20))) {
            phone.advertise(Advertising.builder()
                            .resume(Advertising.Resume.NEVER)
                            .build())
                    .await();
            phone.accept().await(ROTATION).disconnect().await();
        }
        assertThat(boardOf(device).commands())
                .filteredOn(opcode -> opcode == ADD_TO_RESOLVING_LIST)
                .hasSize(20);

        phones.forEach(
                phone -> device.cancelBackgroundConnect(phone.identityAddress()).await());
        phones.forEach(phone ->
                device.listen(phone.identityAddress(), Advertising.of("device")).await());
        assertOnlyThePhoneConnects(device, phones.get(20));
    }

    @ParameterizedTest
    @ValueSource(ints = {0x202A, ADD_TO_RESOLVING_LIST, 0x204E, 0x202D})
    void soItDoesIfTheControllerRefuses(int opcode) {
        BleHost device = device(CYW20819);
        BleHost phone = phoneBondedWith(device);
        boardOf(device).faults().command(opcode).refuse(0x07);
        device.listen(phone.identityAddress(), Advertising.of("device")).await();
        assertOnlyThePhoneConnects(device, phone);
    }

    @Test
    void aStrangerIsDisconnectedEvenIfTheControllerRefusesAtFirst() {
        BleHost device = device(ChipModel.CYW20706);
        BleHost phone = phoneBondedWith(device);
        device.listen(phone.identityAddress(), Advertising.of("device")).await();
        boardOf(device).faults().command(0x0406).times(2).refuse(0x0C);
        assertOnlyThePhoneConnects(device, phone);
    }

    @Test
    void aForgottenKeyLeavesAControllerThatRefusesToRemoveIt() {
        BleHost device = device(CYW20819);
        BleHost phone = phoneBondedWith(device);
        device.listen(phone.identityAddress(), Advertising.of("device")).await();
        boardOf(device).faults().command(0x2028).refuse(0x1F);
        device.forget(phone.identityAddress()).await();
        clock.sleep(ROTATION);
        assertThatThrownBy(phone.connect(device.address(), BRIEFLY)::await).isInstanceOf(DeadlineException.class);
    }

    /** The host filters set 0 for the phone, and set 1 has been open to all. */
    private BleHost phoneListenedForBesideAnOpenSet(BleHost device) {
        BleHost phone = phoneBondedWith(device);
        boardOf(device).faults().command(ADD_TO_RESOLVING_LIST).refuse(0x07);
        device.listen(phone.identityAddress(), Advertising.of("device")).await();
        device.advertise(Advertising.builder().set(1).build()).await();
        return phone;
    }

    @ParameterizedTest
    @ValueSource(strings = {"directed", "filtered", "broadcast", "stopped"})
    void anotherSetThatIsNotForStrangersLetsNoneIn(String kind) {
        BleHost device = device(ChipModel.CYW20829);
        BleHost phone = phoneListenedForBesideAnOpenSet(device);
        Advertising.Builder other = Advertising.builder().set(1);
        switch (kind) {
            case "directed" ->
                device.advertise(other.directedAt(host(CYW20819).address()).build())
                        .await();
            case "filtered" -> device.advertise(other.acceptListOnly().build()).await();
            case "broadcast" ->
                device.advertise(other.mode(Advertising.Mode.BROADCAST).build()).await();
            default -> device.stopAdvertising(1).await();
        }
        assertOnlyThePhoneConnects(device, phone);
    }

    @Test
    void anotherSetThatIsOpenToAllLetsAStrangerIn() {
        BleHost device = device(ChipModel.CYW20829);
        phoneListenedForBesideAnOpenSet(device);
        BleHost stranger = host(CYW20819);
        stranger.connect(device.address(), BRIEFLY).await();
        assertThat(device.accept().await(SECOND).peerAddress()).isEqualTo(stranger.address());
    }
}
