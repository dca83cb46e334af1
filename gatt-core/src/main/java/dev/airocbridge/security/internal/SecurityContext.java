package dev.airocbridge.security.internal;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.SecurityOptions;
import java.security.SecureRandom;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the links of one host share. Stack thread only. No cryptography is loaded until it is needed. */
final class SecurityContext {
    /** Our half of the out-of-band data that was last handed out. */
    record OobSecret(P256 keys, Key random) {}

    private final EventLoop loop;
    private final SecurityOptions options;
    private final Bonds bonds;
    private final RepeatedAttempts attempts;
    private @Nullable RandomGenerator random;
    private @Nullable Key identityKey;
    private @Nullable OobSecret oobSecret;

    SecurityContext(EventLoop loop, SecurityOptions options, Address identity) {
        this.loop = loop;
        this.options = options;
        this.bonds = new Bonds(loop, options.bondStore().orElseGet(BondStore::inMemory), identity);
        this.attempts = new RepeatedAttempts(loop);
    }

    EventLoop loop() {
        return loop;
    }

    SecurityOptions options() {
        return options;
    }

    Bonds bonds() {
        return bonds;
    }

    RepeatedAttempts attempts() {
        return attempts;
    }

    /** Loads the cryptography off the stack's thread. */
    Pending<RandomGenerator> warmUp() {
        if (random != null) {
            return loop.completed(random);
        }
        return compute(() -> {
                    Toolbox.load();
                    return options.random().orElseGet(SecureRandom::new);
                })
                .map(source -> {
                    random = source;
                    return source;
                });
    }

    /** The source of keys and nonces, once {@link #warmUp()} has completed. */
    RandomGenerator random() {
        return Objects.requireNonNull(random);
    }

    byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        random().nextBytes(bytes);
        return bytes;
    }

    /** Our IRK, which is made and stored when it is first needed. */
    Pending<Key> identityKey() {
        if (identityKey != null) {
            return loop.completed(identityKey);
        }
        return warmUp().then(ready -> bonds.identityKey(Key.fromWire(randomBytes(Key.LENGTH))))
                .map(key -> {
                    identityKey = key;
                    return key;
                });
    }

    /** Our IRK, once {@link #identityKey()} has completed. */
    Key loadedIdentityKey() {
        return Objects.requireNonNull(identityKey);
    }

    Pending<P256> newKeyPair() {
        byte[] seed = randomBytes(P256.SEED_LENGTH);
        return compute(() -> P256.fromSeed(seed));
    }

    Pending<OobData> createOobData() {
        return warmUp().then(ready -> newKeyPair()).map(keys -> {
            byte[] r = randomBytes(Key.LENGTH);
            oobSecret = new OobSecret(keys, Key.fromWire(r));
            return new OobData(Key.fromWire(r), Key.fromWire(Toolbox.f4(keys.x(), keys.x(), r, 0)));
        });
    }

    Optional<OobSecret> oobSecret() {
        return Optional.ofNullable(oobSecret);
    }

    /** Out-of-band data serves one successful pairing. */
    void spendOobSecret() {
        oobSecret = null;
    }

    /** Does slow work off the stack's thread, and completes on it. */
    <T> Pending<T> compute(Supplier<T> work) {
        return loop.offload("airoc-pairing", work);
    }
}
