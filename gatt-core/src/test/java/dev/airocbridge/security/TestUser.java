package dev.airocbridge.security;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** A user at one device, who reads what the other device shows. */
public final class TestUser implements PairingAgent {
    /** What the user did: "shows", "types" or "compares". */
    public final List<String> did = new ArrayList<>();

    public final List<BluetoothException> failures = new ArrayList<>();
    public final CompletableFuture<Integer> screen = new CompletableFuture<>();
    public CompletableFuture<Boolean> consent = CompletableFuture.completedFuture(true);

    /** Replaces the passkey or the number that the user reads from the other device. */
    public CompletableFuture<Integer> reads;

    public OobData oobData;
    public Key legacyOobKey;
    private final IoCapability io;

    public TestUser(IoCapability io) {
        this.io = io;
    }

    public static void introduce(TestUser a, TestUser b) {
        boolean noScreen = a.io == IoCapability.KEYBOARD_ONLY && b.io == IoCapability.KEYBOARD_ONLY;
        a.reads = noScreen ? CompletableFuture.completedFuture(19655) : b.screen;
        b.reads = noScreen ? CompletableFuture.completedFuture(19655) : a.screen;
    }

    @Override
    public IoCapability ioCapability() {
        return io;
    }

    @Override
    public CompletableFuture<Boolean> accept(Address peer) {
        return consent;
    }

    @Override
    public void showPasskey(Address peer, int passkey) {
        did.add("shows");
        screen.complete(passkey);
    }

    @Override
    public CompletableFuture<OptionalInt> askPasskey(Address peer) {
        did.add("types");
        return reads.thenApply(passkey -> passkey == null ? OptionalInt.empty() : OptionalInt.of(passkey));
    }

    @Override
    public CompletableFuture<Boolean> compare(Address peer, int number) {
        did.add("compares");
        screen.complete(number);
        return reads.thenApply(other -> other == number);
    }

    @Override
    public Optional<OobData> oobData(Address peer) {
        return Optional.ofNullable(oobData);
    }

    @Override
    public Optional<Key> legacyOobKey(Address peer) {
        return Optional.ofNullable(legacyOobKey);
    }

    @Override
    public void failed(Address peer, BluetoothException failure) {
        failures.add(failure);
    }
}
