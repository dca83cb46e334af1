package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** Agrees to everything, and always has the same passkey. */
record WillingUser(IoCapability ioCapability) implements PairingAgent {
    @Override
    public OptionalInt fixedPasskey(Address peer) {
        return OptionalInt.of(123_456);
    }

    @Override
    public CompletableFuture<OptionalInt> askPasskey(Address peer) {
        return CompletableFuture.completedFuture(fixedPasskey(peer));
    }

    @Override
    public CompletableFuture<Boolean> compare(Address peer, int number) {
        return CompletableFuture.completedFuture(true);
    }
}
