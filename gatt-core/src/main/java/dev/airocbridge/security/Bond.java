package dev.airocbridge.security;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.internal.bonds.LinkKeys;
import org.jspecify.annotations.Nullable;

/**
 * All that one of our devices keeps about one peer. Immutable; its text form shows no key.
 *
 * @param local our identity address, since one store may serve several boards
 * @param peer the peer's identity address
 * @param le the keys from LE pairing
 * @param linkKey the key from BR/EDR pairing
 * @param clientState what our GATT server remembers of the peer
 */
public record Bond(
        Address local,
        Address peer,
        @Nullable LeKeys le,
        @Nullable LinkKey linkKey,
        @Nullable ClientState clientState) {

    /**
     * The outcome of LE pairing. After Secure Connections, both roles use the same long-term key. Immutable.
     *
     * @param level the strength of the pairing, and so of each key
     * @param centralLtk encrypts the link when we are the central
     * @param peripheralLtk encrypts the link when we are the peripheral
     * @param peerIrk resolves the peer's private addresses
     * @param localCsrk signs our writes
     * @param peerCsrk checks the peer's signed writes
     */
    public record LeKeys(
            SecurityLevel level,
            @Nullable LongTermKey centralLtk,
            @Nullable LongTermKey peripheralLtk,
            @Nullable Key peerIrk,
            @Nullable SigningKey localCsrk,
            @Nullable SigningKey peerCsrk) {
        public LeKeys {
            Require.that(level.encrypted(), "keys need a level with a key size");
        }

        public LeKeys withLocalCsrk(SigningKey key) {
            return new LeKeys(level, centralLtk, peripheralLtk, peerIrk, key, peerCsrk);
        }

        public LeKeys withPeerCsrk(SigningKey key) {
            return new LeKeys(level, centralLtk, peripheralLtk, peerIrk, localCsrk, key);
        }
    }

    /** An LTK with the EDIV and Rand that name it; both are 0 after Secure Connections. Immutable. */
    public record LongTermKey(Key key, int ediv, long rand) {
        public LongTermKey {
            Require.inRange("EDIV", ediv, 0, 0xFFFF);
        }
    }

    /** A CSRK with its lowest unused counter. At {@link #EXHAUSTED} the key can sign no more. Immutable. */
    public record SigningKey(Key key, long counter) {
        public static final long EXHAUSTED = 1L << 32;

        public SigningKey {
            Require.that(counter >= 0 && counter <= EXHAUSTED, "a sign counter has 32 bits");
        }
    }

    /** A BR/EDR link key, with its type as HCI's Link Key Notification gives it. Immutable. */
    public record LinkKey(Key key, int type) {
        public LinkKey {
            Require.inRange("a link key's type", type, 0, 0xFF);
        }

        /** The highest security level that this key can give a link. */
        public SecurityLevel level() {
            return LinkKeys.strength(this);
        }
    }

    /** A bond that holds nothing yet. */
    public static Bond between(Address local, Address peer) {
        return new Bond(local, peer, null, null, null);
    }

    public Bond withLe(@Nullable LeKeys keys) {
        return new Bond(local, peer, keys, linkKey, clientState);
    }

    public Bond withLinkKey(@Nullable LinkKey key) {
        return new Bond(local, peer, le, key, clientState);
    }

    public Bond withClientState(@Nullable ClientState state) {
        return new Bond(local, peer, le, linkKey, state);
    }
}
