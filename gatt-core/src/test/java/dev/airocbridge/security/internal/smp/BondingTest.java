package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.DISPLAY_YES_NO;
import static dev.airocbridge.security.IoCapability.NO_INPUT_NO_OUTPUT;
import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED;
import static dev.airocbridge.security.SecurityLevel.ENCRYPTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import dev.airocbridge.security.internal.smp.SmpRig.End;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BondingTest {
    private static final ClientState STATE = new ClientState(Map.of(9, 1), 5, "00ff");

    private final SmpRig rig = new SmpRig();
    private final End central = rig.central;
    private final End peripheral = rig.peripheral;

    @Test
    void aLostBondIsReportedAtOnceAndKeptUntilTheUserAsks() {
        rig.bonded();
        Bond before = central.bond();
        peripheral.store.remove(peripheral.identity, central.identity);
        rig.reconnect();

        Pending<SecurityLevel> result = central.security.raise(ENCRYPTED);
        assertThat(result.awaitDone(Duration.ofMillis(20))).isTrue();
        assertThat(rig.failure(result)).isEqualTo(SecurityFailure.BOND_LOST);
        assertThat(central.sent).isEmpty();
        assertThat(rig.failure(peripheral.security.raise(ENCRYPTED))).isEqualTo(SecurityFailure.UNSPECIFIED_REASON);
        assertThat(central.bond()).isEqualTo(before);

        rig.outcome(central.security.pair(ENCRYPTED));
        assertThat(central.bond()).isNotEqualTo(before);
    }

    @Test
    void aHostThatReplacesBondsPairsAgainWithAPeerThatLostItsKeys() {
        rig.connect().encrypt();
        Bond old = central.bond();
        peripheral.store.remove(peripheral.identity, central.identity);
        central.options = central.options.withReplaceBonds(true);
        assertThat(rig.connect().encrypt().encrypted()).isTrue();
        assertThat(central.bond().le().centralLtk())
                .isNotEqualTo(old.le().centralLtk())
                .isEqualTo(peripheral.bond().le().peripheralLtk());
    }

    @Test
    void aWrongKeyIsALostBondToo() {
        rig.bonded();
        Bond old = central.bond();
        rig.encrypt();
        rig.outcome(central.security.pair(ENCRYPTED));
        central.store.save(old);
        assertThat(rig.reconnect().encryptFails()).isEqualTo(SecurityFailure.BOND_LOST);
    }

    @Test
    void aPeerCannotReplaceABondUnlessThatIsAllowed() {
        rig.bonded();
        Bond before = peripheral.bond();
        central.store.remove(central.identity, peripheral.identity);

        assertThat(rig.reconnect().encryptFails()).isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        assertThat(peripheral.user.failures.get(0)).hasMessageContaining("would replace the bond");
        assertThat(rig.failure(peripheral.security.raise(ENCRYPTED))).isEqualTo(SecurityFailure.BOND_EXISTS);
        assertThat(peripheral.bond()).isEqualTo(before);

        peripheral.options = peripheral.options.withReplaceBonds(true);
        rig.connect().encrypt();
        assertThat(peripheral.bond()).isNotEqualTo(before);
    }

    @Test
    void aSecurityRequestIsNoConsentToReplaceABondThatWouldDo() {
        rig.users(IoCapability.KEYBOARD_ONLY, IoCapability.KEYBOARD_ONLY)
                .connect()
                .encrypt();
        Bond old = peripheral.bond();
        central.store.remove(central.identity, peripheral.identity);
        rig.connect();
        assertThat(rig.failure(peripheral.security.raise(SecurityLevel.AUTHENTICATED)))
                .isEqualTo(SecurityFailure.BOND_EXISTS);
        assertThat(peripheral.bond()).isEqualTo(old);
    }

    @Test
    void aStrangerCannotTakeABondByNamingItsIdentity() {
        rig.bonded();
        Bond before = peripheral.bond();
        central.store.remove(central.identity, peripheral.identity);
        central.address = Address.parse("70:81:94:0D:FB:AA/random");
        rig.reconnect();
        central.security.raise(ENCRYPTED);
        rig.settle();

        assertThat(peripheral.bond()).isEqualTo(before);
        assertThat(peripheral.security.isBonded()).isFalse();
        assertThat(peripheral.security.peerIdentity()).isEqualTo(central.address);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBondIsUpgradedWhenEitherSideNeedsMore(boolean asCentral) {
        rig.bonded().users(DISPLAY_YES_NO, DISPLAY_YES_NO).connect();
        assertThat(rig.outcome((asCentral ? central : peripheral).security.raise(AUTHENTICATED))
                        .authenticated())
                .isTrue();
        assertThat(central.opcodes()).containsOnlyOnce("01");
        assertThat(peripheral.bond().le().level().authenticated()).isTrue();
    }

    @Test
    void aPeripheralCanHaveALegacyBondUpgraded() {
        central.options = central.options.withSecureConnections(false);
        rig.bonded();
        central.options = central.options.withSecureConnections(true);
        rig.connect();
        assertThat(rig.outcome(peripheral.security.raise(ENCRYPTED.withSecureConnections()))
                        .secureConnections())
                .isTrue();
    }

    @Test
    void aPeripheralHearsSoonIfItsCentralWillNotUpgrade() {
        central.options = central.options.withMaxKeySize(7);
        rig.bonded();
        Pending<SecurityLevel> result = peripheral.security.raise(ENCRYPTED.withKeySize(16));
        assertThat(result.awaitDone(Duration.ofSeconds(1))).isTrue();
        assertThat(rig.failure(result)).isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
    }

    @Test
    void evenItsOwnerCannotWeakenABond() {
        rig.users(DISPLAY_YES_NO, DISPLAY_YES_NO)
                .bonded()
                .users(NO_INPUT_NO_OUTPUT, DISPLAY_YES_NO)
                .connect()
                .encrypt();
        assertThat(rig.failure(central.security.pair(ENCRYPTED)))
                .isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        assertThat(peripheral.security.level().authenticated()).isTrue();
    }

    @Test
    void aStoredKeyBelowTheMinimumIsNotUsed() {
        rig.bonded();
        peripheral.options = peripheral.options.withMinimum(AUTHENTICATED);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.BOND_LOST);
        assertThat(peripheral.security.hasKey()).isFalse();
    }

    @Test
    void privateAddressesEnterTheKeysAndResolveLater() {
        Random random = new Random(3);
        rig.users(DISPLAY_YES_NO, DISPLAY_YES_NO).connect();
        for (int connection = 0; connection < 2; connection++) {
            for (End end : List.of(central, peripheral)) {
                end.address =
                        PrivateAddresses.generate(end.context.identityKey().await(), random);
            }
            assertThat(rig.connect().encrypt().authenticated()).isTrue();
            assertThat(peripheral.security.peerIdentity()).isEqualTo(central.identity);
            assertThat(central.bond().peer()).isEqualTo(peripheral.identity);
        }
        assertThat(central.sent).isEmpty();
    }

    @Test
    void clientStateIsForTheProvenOwnerOnly() {
        rig.connect().encrypt();
        assertThat(peripheral.security.saveClientState(STATE).await()).isTrue();

        rig.connect();
        assertThat(peripheral.security.hasKey()).isTrue();
        assertThat(peripheral.security.clientState()).isEmpty();
        assertThat(peripheral
                        .security
                        .saveClientState(new ClientState(Map.of(), 0, ""))
                        .await())
                .isFalse();
        rig.encrypt();
        assertThat(peripheral.security.clientState()).contains(STATE);

        rig.outcome(central.security.pair(ENCRYPTED));
        assertThat(peripheral.security.clientState()).isEmpty();
    }

    @Test
    void aForgottenBondIsNotBroughtBackByALiveLink() {
        rig.connect().encrypt();
        peripheral.store.remove(peripheral.identity, central.identity);
        assertThat(peripheral.security.saveClientState(STATE).await()).isFalse();
        assertThat(peripheral.store.bonds()).isEmpty();
    }

    @Test
    void aLiveLinkHasNoClaimOnABondThatReplacedItsOwn() {
        rig.connect().encrypt();
        Bond.LongTermKey other = new Bond.LongTermKey(Key.fromWire(new byte[16]), 0, 0);
        peripheral.store.save(
                peripheral.bond().withLe(new Bond.LeKeys(SecurityLevel.ENCRYPTED, other, other, null, null, null)));
        rig.outcome(peripheral.context.bonds().sync());
        assertThat(peripheral.security.isBonded()).isFalse();
        assertThat(rig.outcome(peripheral.security.saveClientState(new ClientState(Map.of(9, 1), 0, ""))))
                .isFalse();
        assertThat(peripheral.bond().clientState()).isNull();
    }

    @Test
    void listenersHearOfANewBondOnALinkWhoseOldOneWasForgotten() {
        rig.connect().encrypt();
        List<Boolean> heard = new ArrayList<>();
        peripheral.security.onChange(() -> heard.add(peripheral.security.isBonded()));
        rig.outcome(peripheral.context.bonds().change(central.identity, bond -> Optional.empty()));
        rig.outcome(central.security.pair(SecurityLevel.ENCRYPTED));
        assertThat(heard).containsExactly(false, true);
    }

    @ParameterizedTest
    @ValueSource(ints = {0x05, 0x06, 0x3D})
    void eachWayThatAControllerReportsABadKeyIsALostBond(int status) {
        rig.bonded();
        Pending<SecurityLevel> result = central.security.raise(SecurityLevel.ENCRYPTED);
        central.security.encryptionChanged(status, false);
        assertThat(rig.failure(result)).isEqualTo(SecurityFailure.BOND_LOST);
    }

    @Test
    void aLinkThatLosesEncryptionLosesItsLevel() {
        rig.connect().encrypt();
        peripheral.security.encryptionChanged(0, false);
        assertThat(peripheral.security.level()).isEqualTo(SecurityLevel.NONE);
        assertThat(peripheral.security.isBonded()).isFalse();
        assertThat(peripheral.disconnected).isTrue();
    }

    @Test
    void aBondThatCannotBeSavedIsNotReportedSavedAndNoStoreCallBlocksTheStack() {
        central.options = central.options.withBondStore(new BondStore() {
            @Override
            public List<Bond> bonds() {
                rig.clock.sleep(Duration.ofMillis(1)); // throws on the stack's thread
                return List.of();
            }

            @Override
            public Optional<Bond> update(Address local, Address peer, UnaryOperator<Optional<Bond>> change) {
                rig.clock.sleep(Duration.ofMillis(1));
                throw new BadFileException("the disk is full");
            }

            @Override
            public Key identityKey(Address local, Key candidate) {
                rig.clock.sleep(Duration.ofMillis(1));
                return candidate;
            }
        });
        assertThatThrownBy(() -> rig.connect().encrypt()).hasMessage("the disk is full");
        assertThat(central.security.isBonded()).isFalse();
    }
}
