package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.DISPLAY_ONLY;
import static dev.airocbridge.security.IoCapability.DISPLAY_YES_NO;
import static dev.airocbridge.security.IoCapability.KEYBOARD_ONLY;
import static dev.airocbridge.security.IoCapability.NO_INPUT_NO_OUTPUT;
import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED;
import static dev.airocbridge.security.SecurityLevel.ENCRYPTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import dev.airocbridge.security.internal.smp.SmpRig.End;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Pairs, restarts both sides from their stores, reconnects and encrypts; then does so again with the roles swapped. */
class SecondConnectionTest {
    private static final int ALL_KEYS = 7;

    enum Method {
        JUST_WORKS(true, NO_INPUT_NO_OUTPUT, NO_INPUT_NO_OUTPUT),
        NUMERIC_COMPARISON(true, DISPLAY_YES_NO, DISPLAY_YES_NO),
        INITIATOR_SHOWS(true, DISPLAY_ONLY, KEYBOARD_ONLY),
        RESPONDER_SHOWS(true, KEYBOARD_ONLY, DISPLAY_ONLY),
        BOTH_TYPE(true, KEYBOARD_ONLY, KEYBOARD_ONLY),
        OUT_OF_BAND(true, NO_INPUT_NO_OUTPUT, NO_INPUT_NO_OUTPUT),
        LEGACY_JUST_WORKS(false, NO_INPUT_NO_OUTPUT, NO_INPUT_NO_OUTPUT),
        LEGACY_INITIATOR_SHOWS(false, DISPLAY_ONLY, KEYBOARD_ONLY),
        LEGACY_RESPONDER_SHOWS(false, KEYBOARD_ONLY, DISPLAY_ONLY),
        LEGACY_BOTH_TYPE(false, KEYBOARD_ONLY, KEYBOARD_ONLY),
        LEGACY_OUT_OF_BAND(false, NO_INPUT_NO_OUTPUT, NO_INPUT_NO_OUTPUT);

        final boolean secureConnections;
        final IoCapability initiator;
        final IoCapability responder;

        Method(boolean secureConnections, IoCapability initiator, IoCapability responder) {
            this.secureConnections = secureConnections;
            this.initiator = initiator;
            this.responder = responder;
        }

        SecurityLevel level(int keySize) {
            return new SecurityLevel(true, this != JUST_WORKS && this != LEGACY_JUST_WORKS, secureConnections, keySize);
        }
    }

    enum AddressKind {
        PUBLIC,
        STATIC,
        RESOLVABLE
    }

    @ParameterizedTest
    @EnumSource
    void eachMethodWithEachKeySizeAskerAndKindOfAddress(Method method) {
        AddressKind[] kinds = AddressKind.values();
        for (int size = 7; size <= 16; size++) {
            for (boolean centralAsks : new boolean[] {true, false}) {
                // Nine sizes in a row meet all nine pairs of address kinds.
                new Devices(method, size, kinds[size % 3], kinds[size / 3 % 3], centralAsks)
                        .bondAndReturn(ALL_KEYS, ALL_KEYS);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"JUST_WORKS", "LEGACY_JUST_WORKS", "LEGACY_BOTH_TYPE", "LEGACY_OUT_OF_BAND"})
    void eachKeyDistribution(Method method) {
        for (int initiatorKeys = 0; initiatorKeys <= ALL_KEYS; initiatorKeys++) {
            for (int responderKeys = 0; responderKeys <= ALL_KEYS; responderKeys++) {
                for (boolean centralAsks : new boolean[] {true, false}) {
                    new Devices(method, 16, kindFor(initiatorKeys), kindFor(responderKeys), centralAsks)
                            .bondAndReturn(initiatorKeys, responderKeys);
                }
            }
        }
    }

    /** Only a device that distributes its IRK can be recognised behind a private address. */
    private static AddressKind kindFor(int keys) {
        if ((keys & PairingFeatures.ID_KEY) != 0) {
            return AddressKind.RESOLVABLE;
        }
        return (keys & PairingFeatures.SIGN_KEY) != 0 ? AddressKind.STATIC : AddressKind.PUBLIC;
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"JUST_WORKS", "LEGACY_JUST_WORKS"})
    void eachAuthenticatedMethodUpgradesAJustWorksBond(Method method) {
        for (AddressKind kind : AddressKind.values()) {
            for (boolean centralAsks : new boolean[] {true, false}) {
                Devices devices = new Devices(
                        method.secureConnections ? Method.JUST_WORKS : Method.LEGACY_JUST_WORKS,
                        16,
                        kind,
                        kind,
                        centralAsks);
                devices.bondAndReturn(ALL_KEYS, ALL_KEYS);
                devices.method = method;
                devices.restart();
                assertThat(devices.secure(AUTHENTICATED)).as("%s", devices).isEqualTo(method.level(16));
                devices.returnInBothRoles(true, true);
            }
        }
    }

    private static final class Devices {
        final SmpRig rig = new SmpRig();
        final List<End> ends = List.of(rig.central, rig.peripheral);
        final Random random = new Random(1);
        final int keySize;
        final boolean centralAsks;
        Method method;
        String distribution = "";

        Devices(Method method, int keySize, AddressKind central, AddressKind peripheral, boolean centralAsks) {
            this.method = method;
            this.keySize = keySize;
            this.centralAsks = centralAsks;
            rig.central.options = rig.central.options.withSecureConnections(method.secureConnections);
            rig.peripheral.options = rig.peripheral.options.withMaxKeySize(keySize);
            giveAddress(rig.central, central);
            giveAddress(rig.peripheral, peripheral);
        }

        private static void giveAddress(End end, AddressKind kind) {
            if (kind == AddressKind.STATIC) {
                end.identity = new Address(end.identity.value() | 3L << 46, Address.Type.RANDOM);
            }
            end.address = kind == AddressKind.RESOLVABLE ? Address.parse("40:00:00:00:00:01/random") : end.identity;
        }

        void bondAndReturn(int initiatorKeys, int responderKeys) {
            distribution = initiatorKeys + "/" + responderKeys;
            rig.peripheral.initiatorKeys = initiatorKeys;
            rig.peripheral.responderKeys = responderKeys;
            restart();
            assertThat(secure(ENCRYPTED)).as("%s", this).isEqualTo(method.level(keySize));
            returnInBothRoles(
                    method.secureConnections || (responderKeys & PairingFeatures.ENC_KEY) != 0,
                    method.secureConnections || (initiatorKeys & PairingFeatures.ENC_KEY) != 0);
        }

        void returnInBothRoles(boolean hasKey, boolean hasKeyWhenSwapped) {
            returnEncrypted(hasKey);
            rig.swapRoles();
            returnEncrypted(hasKeyWhenSwapped);
            rig.swapRoles();
        }

        /** Without a key for these roles they pair again, and that must not cost them the key for the other roles. */
        private void returnEncrypted(boolean hasKey) {
            restart();
            assertThat(secure(ENCRYPTED)).as("%s", this).isEqualTo(method.level(keySize));
            assertThat(rig.central.opcodes().contains("01"))
                    .as("paired again: %s", this)
                    .isEqualTo(!hasKey);
            for (End end : ends) {
                assertThat(end.security.level()).as("%s", this).isEqualTo(method.level(keySize));
                if (hasKey) {
                    assertThat(end.security.isBonded()).as("%s", this).isTrue();
                    assertThat(end.security.peerIdentity()).as("%s", this).isEqualTo(end.other().identity);
                }
            }
        }

        SecurityLevel secure(SecurityLevel level) {
            return rig.outcome((centralAsks ? rig.central : rig.peripheral).security.raise(level));
        }

        /** New hosts with new users, which keep only their stores. A private address changes. */
        void restart() {
            for (End end : ends) {
                if (end.address.isResolvablePrivate()) {
                    byte[] irk = new byte[16];
                    random.nextBytes(irk);
                    end.address =
                            PrivateAddresses.generate(end.store.identityKey(end.identity, Key.fromWire(irk)), random);
                }
            }
            rig.users(method.initiator, method.responder).connect();
            for (End end : ends) {
                if (method == Method.OUT_OF_BAND) {
                    end.other().user.oobData = end.context.createOobData().await();
                } else if (method == Method.LEGACY_OUT_OF_BAND) {
                    end.user.legacyOobKey = Key.fromWire(Bytes.parseHex("5A ".repeat(16)));
                }
            }
        }

        @Override
        public String toString() {
            return method + ", " + keySize + " bytes, keys " + distribution + ", central " + rig.central.address
                    + ", peripheral " + rig.peripheral.address + (centralAsks ? ", central asks" : ", peripheral asks");
        }
    }
}
