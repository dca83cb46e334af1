package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.bonds.Bonds;
import dev.airocbridge.security.internal.crypto.P256;
import dev.airocbridge.security.internal.crypto.Toolbox;
import java.security.SecureRandom;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the links of one host share. Stack thread only. No cryptography is loaded until it is needed. */
public final class SecurityContext {
    /** The key pair and random value behind the out-of-band data that we last gave to the application. */
    public record OobSecret(P256 keys, Key random) {}

    private final EventLoop loop;
    private final SecurityOptions options;
    private final Bonds bonds;
    private final RepeatedAttempts attempts;
    private @Nullable RandomGenerator random;
    private @Nullable Key identityKey;
    private @Nullable OobSecret oobSecret;

    public SecurityContext(EventLoop loop, SecurityOptions options, Address identity) {
        this.loop = loop;
        this.options = options;
        this.bonds = new Bonds(loop, options.bondStore().orElseGet(BondStore::inMemory), identity);
        this.attempts = new RepeatedAttempts(loop);
    }

    public EventLoop loop() {
        return loop;
    }

    public SecurityOptions options() {
        return options;
    }

    public Bonds bonds() {
        return bonds;
    }

    public RepeatedAttempts attempts() {
        return attempts;
    }

    /** Whether our side has what an authenticated pairing takes: a display, a keyboard or out-of-band data. */
    public boolean canAuthenticate(Address peer) {
        PairingAgent agent = options.agent();
        return agent.ioCapability() != IoCapability.NO_INPUT_NO_OUTPUT
                || agent.oobData(peer).isPresent()
                || agent.legacyOobKey(peer).isPresent();
    }

    /** Loads the cryptography off the stack's thread. */
    public Pending<RandomGenerator> warmUp() {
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
    public RandomGenerator random() {
        return Objects.requireNonNull(random);
    }

    public byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        random().nextBytes(bytes);
        return bytes;
    }

    /** Our IRK, which is made and stored when it is first needed. */
    public Pending<Key> identityKey() {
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
    public Key loadedIdentityKey() {
        return Objects.requireNonNull(identityKey);
    }

    /** Our IRK, if it has been needed. */
    public Optional<Key> identityKeyIfLoaded() {
        return Optional.ofNullable(identityKey);
    }

    public Pending<P256> newKeyPair() {
        byte[] seed = randomBytes(P256.SEED_LENGTH);
        return compute(() -> P256.fromSeed(seed));
    }

    public Pending<OobData> createOobData() {
        return warmUp().then(ready -> newKeyPair()).map(keys -> {
            byte[] r = randomBytes(Key.LENGTH);
            oobSecret = new OobSecret(keys, Key.fromWire(r));
            return new OobData(Key.fromWire(r), Key.fromWire(Toolbox.f4(keys.x(), keys.x(), r, 0)));
        });
    }

    public Optional<OobSecret> oobSecret() {
        return Optional.ofNullable(oobSecret);
    }

    /** Out-of-band data serves one successful pairing. */
    public void spendOobSecret() {
        oobSecret = null;
    }

    /** Does slow work off the stack's thread, and completes on it. */
    public <T> Pending<T> compute(Supplier<T> work) {
        return loop.offload("airoc-pairing", work);
    }
}
