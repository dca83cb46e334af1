package dev.airocbridge.security;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/**
 * The user's part in pairing. Override what the {@link #ioCapability()} promises.
 *
 * <p>Methods run on the stack's thread and must not wait. A question returns a future, which any thread may complete
 * within SMP's 30 s. If the pairing ends first, the future is cancelled. Passkeys and numbers are 0 to 999999, and are
 * shown with six digits.
 */
public interface PairingAgent {
    /** An agent without a user. It accepts every pairing, with no protection against a man in the middle. */
    static PairingAgent justWorks() {
        return () -> IoCapability.NO_INPUT_NO_OUTPUT;
    }

    IoCapability ioCapability();

    /** Whether to go on with a pairing that the peer asked for. */
    default CompletableFuture<Boolean> accept(Address peer) {
        return CompletableFuture.completedFuture(true);
    }

    /** The passkey to show in place of a random one. A passkey that is used again is easy to learn. */
    default OptionalInt fixedPasskey(Address peer) {
        return OptionalInt.empty();
    }

    /** Shows the passkey that is to be typed on the peer. */
    default void showPasskey(Address peer, int passkey) {}

    /** Asks for the passkey that the peer shows. An empty answer ends the pairing. */
    default CompletableFuture<OptionalInt> askPasskey(Address peer) {
        return CompletableFuture.completedFuture(OptionalInt.empty());
    }

    /** Asks whether the peer shows the same number. */
    default CompletableFuture<Boolean> compare(Address peer, int number) {
        return CompletableFuture.completedFuture(false);
    }

    /** The Secure Connections data that came from this peer out of band. */
    default Optional<OobData> oobData(Address peer) {
        return Optional.empty();
    }

    /** The temporary key that is shared with this peer out of band. Without {@link #oobData} it makes pairing legacy. */
    default Optional<Key> legacyOobKey(Address peer) {
        return Optional.empty();
    }

    /** Pairing has succeeded, and any bond is stored. The address is the peer's identity. */
    default void paired(Address peer, SecurityLevel level, boolean bonded) {}

    /** Pairing or encryption has failed, whichever side began it: a {@link PairingException}, or the store's error. */
    default void failed(Address peer, BluetoothException failure) {}
}
