package dev.airocbridge.security;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * How a host pairs, and where it keeps bonds. Immutable: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} if no pairing could then reach the minimum.
 */
public final class SecurityOptions {
    private PairingAgent agent = PairingAgent.justWorks();
    private @Nullable BondStore bondStore;
    private SecurityLevel minimum = SecurityLevel.ENCRYPTED;
    private boolean pairable = true;
    private boolean bonding = true;
    private boolean replaceBonds;
    private boolean raiseOnRefusal;
    private boolean secureConnections = true;
    private int maxKeySize = SecurityLevel.MAX_KEY_SIZE;
    private boolean acceptDebugKey;
    private @Nullable Duration privacy;
    private @Nullable RandomGenerator random;

    private SecurityOptions() {}

    /** Accepts Just Works pairing, prefers Secure Connections, and keeps bonds in memory until the host is closed. */
    public static SecurityOptions defaults() {
        return new SecurityOptions();
    }

    private SecurityOptions with(Consumer<SecurityOptions> change) {
        SecurityOptions copy = new SecurityOptions();
        copy.agent = agent;
        copy.bondStore = bondStore;
        copy.minimum = minimum;
        copy.pairable = pairable;
        copy.bonding = bonding;
        copy.replaceBonds = replaceBonds;
        copy.raiseOnRefusal = raiseOnRefusal;
        copy.secureConnections = secureConnections;
        copy.maxKeySize = maxKeySize;
        copy.acceptDebugKey = acceptDebugKey;
        copy.privacy = privacy;
        copy.random = random;
        change.accept(copy);
        Require.that(
                copy.secureConnections || !copy.minimum.secureConnections(),
                "Secure Connections is both demanded and switched off");
        Require.that(
                copy.maxKeySize >= copy.minimum.keySize(), "the longest key offered is shorter than the one demanded");
        return copy;
    }

    public SecurityOptions withAgent(PairingAgent value) {
        return with(copy -> copy.agent = value);
    }

    public SecurityOptions withBondStore(BondStore value) {
        return with(copy -> copy.bondStore = value);
    }

    /**
     * Sets the minimum level: a weaker pairing is refused, and a weaker stored key is ignored. It does not itself start
     * encryption.
     */
    public SecurityOptions withMinimum(SecurityLevel value) {
        return with(copy -> copy.minimum = value.and(SecurityLevel.ENCRYPTED));
    }

    /** Whether a peer may start pairing unasked. Bonded peers can encrypt either way. */
    public SecurityOptions withPairable(boolean value) {
        return with(copy -> copy.pairable = value);
    }

    /** Whether pairing exchanges keys and keeps them. */
    public SecurityOptions withBonding(boolean value) {
        return with(copy -> copy.bonding = value);
    }

    /**
     * Lets whoever uses a bonded peer's address pair anew, and so take over its bond. We then also pair anew with a peer
     * that has lost its keys. Off by default.
     */
    public SecurityOptions withReplaceBonds(boolean value) {
        return with(copy -> copy.replaceBonds = value);
    }

    /**
     * Whether our client answers every Insufficient Authentication or Insufficient Encryption by raising the link's
     * security, and repeating the operation once. By default only operations with an {@link AuthRequirement} do so.
     */
    public SecurityOptions withRaiseOnRefusal(boolean value) {
        return with(copy -> copy.raiseOnRefusal = value);
    }

    /** Whether Secure Connections is offered. False offers legacy pairing only, to test a peer. */
    public SecurityOptions withSecureConnections(boolean value) {
        return with(copy -> copy.secureConnections = value);
    }

    /** The longest key to offer, 7 to 16 bytes, to test a peer. */
    public SecurityOptions withMaxKeySize(int bytes) {
        Require.inRange("the key size", bytes, SecurityLevel.MIN_KEY_SIZE, SecurityLevel.MAX_KEY_SIZE);
        return with(copy -> copy.maxKeySize = bytes);
    }

    /** Accepts the specification's debug key from a peer, which lets any sniffer decrypt the link. */
    public SecurityOptions withAcceptDebugKey(boolean value) {
        return with(copy -> copy.acceptDebugKey = value);
    }

    /** Uses a resolvable private address, and a new one after each period: 1 s to 1 h, and usually 15 minutes. */
    public SecurityOptions withPrivacy(Duration period) {
        Require.that(
                period.compareTo(Duration.ofSeconds(1)) >= 0 && period.compareTo(Duration.ofHours(1)) <= 0,
                "a private address must last from 1 s to 1 h");
        return with(copy -> copy.privacy = period);
    }

    /** Replaces the secure source of keys and nonces, so that a test can repeat. Never use it otherwise. */
    public SecurityOptions withRandom(RandomGenerator value) {
        return with(copy -> copy.random = value);
    }

    public PairingAgent agent() {
        return agent;
    }

    public Optional<BondStore> bondStore() {
        return Optional.ofNullable(bondStore);
    }

    public SecurityLevel minimum() {
        return minimum;
    }

    public boolean pairable() {
        return pairable;
    }

    public boolean bonding() {
        return bonding;
    }

    public boolean replaceBonds() {
        return replaceBonds;
    }

    public boolean raiseOnRefusal() {
        return raiseOnRefusal;
    }

    public boolean secureConnections() {
        return secureConnections;
    }

    public int maxKeySize() {
        return maxKeySize;
    }

    public boolean acceptDebugKey() {
        return acceptDebugKey;
    }

    public Optional<Duration> privacy() {
        return Optional.ofNullable(privacy);
    }

    public Optional<RandomGenerator> random() {
        return Optional.ofNullable(random);
    }
}
