package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.DISPLAY_ONLY;
import static dev.airocbridge.security.IoCapability.KEYBOARD_ONLY;
import static dev.airocbridge.security.IoCapability.NO_INPUT_NO_OUTPUT;
import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED;
import static dev.airocbridge.security.SecurityLevel.ENCRYPTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import dev.airocbridge.security.internal.smp.SmpRig.End;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Peers that bend the rules of bonding, and the bonds that an earlier release stored for them. */
class BondQuirksTest {
    private static final Address STATIC = Address.parse("F0:F1:F2:F3:F4:F5/random");
    private static final Address ZERO = Address.parse("00:00:00:00:00:00");

    private final SmpRig rig = new SmpRig();
    private final End central = rig.central;
    private final End peripheral = rig.peripheral;

    private static void namesIdentity(End end, String parameters) {
        end.tamper = pdu -> pdu[0] == 0x09 ? Bytes.parseHex("09 " + parameters) : pdu;
    }

    private void legacy() {
        central.options = central.options.withSecureConnections(false);
    }

    private void assertEncryptsWithoutPairing() {
        assertThat(rig.connect().encrypt().encrypted()).isTrue();
        assertThat(central.sent).isEmpty();
        assertThat(central.security.isBonded()).isTrue();
        assertThat(peripheral.security.isBonded()).isTrue();
    }

    /** Leaves the bond as it would be had the peer's Identity Address Information been believed. */
    private static void refile(End end, Address under) {
        Bond bond = end.bond();
        end.store.remove(bond.local(), bond.peer());
        end.store.save(Bond.between(bond.local(), under).withLe(bond.le()));
    }

    @ParameterizedTest
    @CsvSource({
        "00 66 55 44 33 22 11, 11:22:33:44:55:66",
        "00 F5 F4 F3 F2 F1 F0, another identity address",
        "01 01 00 00 00 00 C0, another identity address",
        "00 00 00 00 00 00 00, no identity address",
        "01 00 00 00 00 00 00, no identity address",
        "02 F5 F4 F3 F2 F1 F0, reserved address type 2"
    })
    void aPeerOnAnIdentityAddressIsBondedUnderThatWhateverItNames(String named, String warning) {
        for (End odd : List.of(central, peripheral)) {
            odd.identity = STATIC;
            odd.address = STATIC;
            odd.other().identity = Address.parse(odd.isCentral() ? "20:81:9A:10:00:03" : "20:81:9A:10:00:04");
            odd.other().address = odd.other().identity;
            odd.other().tamper = pdu -> pdu;
            namesIdentity(odd, named);
            rig.connect().encrypt();

            assertThat(odd.other().security.peerIdentity()).isEqualTo(STATIC);
            assertThat(odd.other().warnings).singleElement().asString().contains("SMP 0x09", warning);
            assertEncryptsWithoutPairing();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoDevicesThatNameNoIdentityBothBondAndReturn(boolean privately) {
        Random random = new Random(1);
        namesIdentity(peripheral, "00 00 00 00 00 00 00");
        for (int round = 0; round < 2; round++) {
            for (int device = 1; device <= 2; device++) {
                peripheral.identity = new Address(STATIC.value() + device, Address.Type.RANDOM);
                Key irk = peripheral.store.identityKey(
                        peripheral.identity, Key.fromWire(Bytes.parseHex(("0" + device).repeat(16))));
                peripheral.address = privately ? PrivateAddresses.generate(irk, random) : peripheral.identity;
                if (round == 0) {
                    rig.connect().encrypt();
                } else {
                    assertEncryptsWithoutPairing();
                }
            }
        }
        assertThat(central.store.bonds())
                .hasSize(2)
                .noneMatch(bond -> bond.peer().equals(ZERO));
    }

    @Test
    void aPrivatePeerThatChangesItsIdentityKeepsOneBond() {
        rig.connect();
        peripheral.address =
                PrivateAddresses.generate(peripheral.context.identityKey().await(), new Random(1));
        rig.connect().encrypt();
        refile(central, ZERO);
        assertEncryptsWithoutPairing();

        rig.outcome(central.security.pair(ENCRYPTED));

        assertThat(central.store.bonds()).extracting(Bond::peer).containsExactly(peripheral.identity);
        assertEncryptsWithoutPairing();
    }

    @ParameterizedTest
    @ValueSource(strings = {"00:00:00:00:00:00", "11:22:33:44:55:66"})
    void aLegacyKeyThatWasStoredUnderAnotherAddressIsFoundByItsName(String under) {
        legacy();
        rig.bonded();
        refile(peripheral, Address.parse(under));

        assertEncryptsWithoutPairing();
        assertThat(peripheral.security.peerIdentity()).isEqualTo(Address.parse(under));
    }

    @Test
    void knowingTheNameOfAKeyGivesNoClaimOnItsBond() {
        legacy();
        rig.bonded();
        refile(peripheral, ZERO);
        Bond.LongTermKey name = peripheral.bond().le().peripheralLtk();
        Bond.LongTermKey guess = new Bond.LongTermKey(Key.fromWire(new byte[16]), name.ediv(), name.rand());
        central.store.save(central.bond().withLe(new Bond.LeKeys(ENCRYPTED, guess, null, null, null, null)));

        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.BOND_LOST);
        assertThat(peripheral.security.peerIdentity()).isEqualTo(central.address);
        assertThat(peripheral.security.isBonded()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"00:00:00:00:00:00", "11:22:33:44:55:66"})
    void aBondThatWasStoredUnderAnotherAddressDoesNotBarANewOne(String under) {
        peripheral.options = peripheral.options.withReplaceBonds(true);
        namesIdentity(peripheral, "00 " + Bytes.hex(Address.parse(under).toWire()));
        rig.bonded();
        refile(central, Address.parse(under));
        Bond old = central.bond();

        rig.connect().encrypt();

        assertEncryptsWithoutPairing();
        assertThat(central.store.bonds()).hasSize(2).contains(old);
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 10, 15})
    void aLegacyKeyIsCutWhenItIsReceivedAndWhenItIsRead(int size) {
        legacy();
        central.options = central.options.withMaxKeySize(size);
        peripheral.tamper = pdu -> {
            if (pdu[0] == 0x06) {
                Arrays.fill(pdu, 1 + size, 17, (byte) 0xEE);
            }
            return pdu;
        };
        rig.connect().encrypt();
        Bond.LeKeys keys = central.bond().le();
        assertThat(keys.centralLtk()).isEqualTo(peripheral.bond().le().peripheralLtk());
        assertThat(central.warnings).singleElement().asString().contains("agreed " + size + " bytes");
        assertEncryptsWithoutPairing();

        byte[] uncut = keys.centralLtk().key().toWire();
        Arrays.fill(uncut, size, 16, (byte) 0xEE);
        Bond.LongTermKey stored = new Bond.LongTermKey(
                Key.fromWire(uncut), keys.centralLtk().ediv(), keys.centralLtk().rand());
        central.store.save(central.bond().withLe(new Bond.LeKeys(keys.level(), stored, null, null, null, null)));
        assertEncryptsWithoutPairing();
    }

    /** As Linux does, the central pairs without first encrypting with its weak key. */
    @ParameterizedTest
    @CsvSource({
        "true, 16, KEYBOARD_ONLY, true, 16, true",
        "false, 10, KEYBOARD_ONLY, true, 16, true",
        "false, 16, KEYBOARD_ONLY, false, 16, true",
        "true, 16, KEYBOARD_ONLY, false, 16, false",
        "true, 16, KEYBOARD_ONLY, true, 15, false",
        "false, 7, NO_INPUT_NO_OUTPUT, true, 16, false"
    })
    void aJustWorksBondYieldsOnlyToAnAuthenticatedPairingThatIsNoWeaker(
            boolean oldSc, int oldSize, IoCapability io, boolean newSc, int newSize, boolean accepted) {
        central.options = central.options.withSecureConnections(oldSc).withMaxKeySize(oldSize);
        rig.bonded();
        Bond old = peripheral.bond();
        central.options = central.options.withSecureConnections(newSc).withMaxKeySize(newSize);
        rig.users(io, DISPLAY_ONLY).connect();

        assertThat(rig.failure(central.security.pair(ENCRYPTED)))
                .isEqualTo(accepted ? null : SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        assertThat(peripheral.bond().le().level())
                .isEqualTo(
                        accepted
                                ? new SecurityLevel(true, true, newSc, newSize)
                                : old.le().level());
        assertThat(peripheral.bond().equals(old)).isEqualTo(!accepted);
    }

    @Test
    void anAuthenticatedStrangerCannotTakeAJustWorksBondByNamingItsIdentity() {
        rig.bonded();
        Bond old = peripheral.bond();
        central.address = Address.parse("70:81:94:0D:FB:AA/random");
        rig.users(KEYBOARD_ONLY, DISPLAY_ONLY).connect();

        rig.failure(central.security.pair(AUTHENTICATED));

        assertThat(peripheral.user.failures).singleElement().asString().contains("would replace the bond");
        assertThat(peripheral.bond()).isEqualTo(old);
        assertThat(peripheral.security.isBonded()).isFalse();
        assertThat(peripheral.security.peerIdentity()).isEqualTo(central.address);
    }

    @Test
    void aPeerBehindAPrivateAddressOfItsOwnUpgradesItsBond() {
        rig.bonded();
        central.address =
                PrivateAddresses.generate(central.context.identityKey().await(), new Random(1));
        rig.users(KEYBOARD_ONLY, DISPLAY_ONLY).connect();

        rig.outcome(central.security.pair(AUTHENTICATED));

        assertThat(peripheral.bond().le().level().authenticated()).isTrue();
    }

    @Test
    void anUpgradeWithTheWrongPasskeyLeavesTheBond() {
        rig.bonded().users(KEYBOARD_ONLY, DISPLAY_ONLY);
        Bond old = peripheral.bond();
        central.user.reads = peripheral.user.screen.thenApply(shown -> shown ^ 1);

        assertThat(rig.failure(rig.connect().central.security.pair(ENCRYPTED)))
                .isEqualTo(SecurityFailure.CONFIRM_VALUE_FAILED);
        assertThat(peripheral.bond()).isEqualTo(old);
    }

    @Test
    void anAuthenticatedBondDoesNotYieldToItsEqual() {
        rig.users(KEYBOARD_ONLY, KEYBOARD_ONLY).bonded();
        Bond old = peripheral.bond();

        assertThat(rig.failure(central.security.pair(ENCRYPTED)))
                .isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        assertThat(peripheral.bond()).isEqualTo(old);
    }

    @Test
    void aPeripheralThatHasRaisedItsMinimumGetsAnUpgrade() {
        rig.bonded();
        peripheral.options = peripheral.options.withMinimum(AUTHENTICATED);
        rig.users(KEYBOARD_ONLY, DISPLAY_ONLY).connect();

        assertThat(rig.outcome(peripheral.security.raise(AUTHENTICATED)).authenticated())
                .isTrue();
        assertEncryptsWithoutPairing();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withoutAKeyForOurRoleOurOwnPairingRenewsTheBond(boolean asCentral) {
        legacy();
        peripheral.responderKeys = PairingFeatures.ID_KEY;
        rig.bonded();
        End us = asCentral ? central : peripheral;
        assertThat(us.security.hasKey()).isFalse();
        peripheral.responderKeys = 7;
        us.other().store.remove(us.other().identity, us.identity);

        rig.connect();
        rig.outcome(us.security.raise(ENCRYPTED));

        assertEncryptsWithoutPairing();
    }

    @Test
    void withoutAKeyForOurRoleAStrangerGetsEncryptionButNotTheBond() {
        legacy();
        peripheral.responderKeys = 0;
        rig.bonded();
        Bond old = peripheral.bond();
        central.store.remove(central.identity, peripheral.identity);

        rig.connect().encrypt();

        assertThat(peripheral.security.isBonded()).isFalse();
        assertThat(peripheral.bond()).isEqualTo(old);
        assertThat(central.store.bonds()).isEmpty();
        assertThat(peripheral.warnings).singleElement().asString().contains("without bonding");
    }

    @Test
    void withoutAKeyForOurRoleAWeakerPairingIsStillRefused() {
        legacy();
        peripheral.responderKeys = 0;
        rig.users(KEYBOARD_ONLY, KEYBOARD_ONLY).bonded();
        Bond old = central.bond();
        rig.users(KEYBOARD_ONLY, NO_INPUT_NO_OUTPUT);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);

        peripheral.store.remove(peripheral.identity, central.identity);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.BOND_EXISTS);
        assertThat(central.bond()).isEqualTo(old);
    }

    @ParameterizedTest
    @CsvSource({"true, 0x06", "true, 0x22", "true, 0x00", "false, 0x3D", "false, 0x00"})
    void aLinkEndsWhenItsKeyRefreshFails(boolean atCentral, int status) {
        rig.connect().encrypt();
        End end = atCentral ? central : peripheral;

        end.security.encryptionChanged(status, status != 0);

        assertThat(end.disconnected).isTrue();
        assertThat(end.security.level()).isEqualTo(SecurityLevel.NONE);
        assertThat(end.warnings).singleElement().asString().contains("key refresh failed");
    }

    @Test
    void aRefreshThatThePeerAsksForAndRefusesEndsTheLink() {
        rig.bonded().encrypt();
        central.security.receive(Bytes.parseHex("0B 01"));
        central.security.encryptionChanged(0x06, true);

        assertThat(central.disconnected).isTrue();
        assertThat(rig.failure(central.security.raise(ENCRYPTED))).isEqualTo(SecurityFailure.BOND_LOST);
        assertThat(central.sent).isEmpty();
    }

    @Test
    void aLinkThatWasNeverEncryptedOutlivesAMissingKey() {
        rig.bonded();
        peripheral.store.remove(peripheral.identity, central.identity);

        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.BOND_LOST);
        assertThat(central.disconnected).isFalse();
    }
}
