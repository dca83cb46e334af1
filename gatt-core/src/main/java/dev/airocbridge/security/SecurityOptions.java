package dev.airocbridge.security;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * How a host pairs, and where it keeps bonds. Immutable. By default it accepts Just Works pairing, prefers Secure
 * Connections, and keeps bonds in memory until it is closed.
 */
public final class SecurityOptions {
    private final Builder values;

    private SecurityOptions(Builder values) {
        this.values = values;
    }

    public static SecurityOptions defaults() {
        return builder().build();
    }

    public static Builder builder() {
        return new Builder();
    }

    public Builder toBuilder() {
        return values.copy();
    }

    public PairingAgent agent() {
        return values.agent;
    }

    public Optional<BondStore> bondStore() {
        return Optional.ofNullable(values.bondStore);
    }

    public SecurityLevel minimum() {
        return values.minimum;
    }

    public boolean pairable() {
        return values.pairable;
    }

    public boolean bonding() {
        return values.bonding;
    }

    public boolean replaceBonds() {
        return values.replaceBonds;
    }

    public boolean secureConnections() {
        return values.secureConnections;
    }

    public int maxKeySize() {
        return values.maxKeySize;
    }

    public boolean acceptDebugKey() {
        return values.acceptDebugKey;
    }

    public Optional<Duration> privacy() {
        return Optional.ofNullable(values.privacy);
    }

    public Optional<RandomGenerator> random() {
        return Optional.ofNullable(values.random);
    }

    /** Collects the options, on one thread. */
    public static final class Builder {
        private PairingAgent agent = PairingAgent.justWorks();
        private @Nullable BondStore bondStore;
        private SecurityLevel minimum = SecurityLevel.ENCRYPTED;
        private boolean pairable = true;
        private boolean bonding = true;
        private boolean replaceBonds;
        private boolean secureConnections = true;
        private int maxKeySize = SecurityLevel.MAX_KEY_SIZE;
        private boolean acceptDebugKey;
        private @Nullable Duration privacy;
        private @Nullable RandomGenerator random;

        private Builder() {}

        public Builder agent(PairingAgent value) {
            agent = value;
            return this;
        }

        public Builder bondStore(BondStore value) {
            bondStore = value;
            return this;
        }

        /** Refuses any pairing, and ignores any stored key, that is weaker. It does not itself start encryption. */
        public Builder minimum(SecurityLevel value) {
            minimum = value.and(SecurityLevel.ENCRYPTED);
            return this;
        }

        /** Whether a peer may start pairing unasked. Bonded peers can encrypt either way. */
        public Builder pairable(boolean value) {
            pairable = value;
            return this;
        }

        /** Whether pairing exchanges keys and keeps them. */
        public Builder bonding(boolean value) {
            bonding = value;
            return this;
        }

        /** Lets whoever uses a bonded peer's address pair anew, and so take over its bond. We then also pair anew with a peer that has lost its keys. Off by default. */
        public Builder replaceBonds(boolean value) {
            replaceBonds = value;
            return this;
        }

        /** False offers legacy pairing only, to test a peer. */
        public Builder secureConnections(boolean value) {
            secureConnections = value;
            return this;
        }

        /** The longest key to offer, 7 to 16 bytes, to test a peer. */
        public Builder maxKeySize(int bytes) {
            maxKeySize = Require.inRange("the key size", bytes, SecurityLevel.MIN_KEY_SIZE, SecurityLevel.MAX_KEY_SIZE);
            return this;
        }

        /** Accepts the specification's debug key from a peer, which lets any sniffer decrypt the link. */
        public Builder acceptDebugKey(boolean value) {
            acceptDebugKey = value;
            return this;
        }

        /** Uses a resolvable private address, and a new one after each period: 1 s to 1 h, and usually 15 minutes. */
        public Builder privacy(Duration period) {
            Require.that(
                    period.compareTo(Duration.ofSeconds(1)) >= 0 && period.compareTo(Duration.ofHours(1)) <= 0,
                    "a private address must last from 1 s to 1 h");
            privacy = period;
            return this;
        }

        /** Replaces the secure source of keys and nonces, so that a test can repeat. Never use it otherwise. */
        public Builder random(RandomGenerator value) {
            random = value;
            return this;
        }

        /** @throws IllegalArgumentException if no pairing could reach the minimum */
        public SecurityOptions build() {
            Require.that(
                    secureConnections || !minimum.secureConnections(),
                    "Secure Connections is both demanded and switched off");
            Require.that(maxKeySize >= minimum.keySize(), "the longest key offered is shorter than the one demanded");
            return new SecurityOptions(copy());
        }

        private Builder copy() {
            Builder copy = new Builder();
            copy.agent = agent;
            copy.bondStore = bondStore;
            copy.minimum = minimum;
            copy.pairable = pairable;
            copy.bonding = bonding;
            copy.replaceBonds = replaceBonds;
            copy.secureConnections = secureConnections;
            copy.maxKeySize = maxKeySize;
            copy.acceptDebugKey = acceptDebugKey;
            copy.privacy = privacy;
            copy.random = random;
            return copy;
        }
    }
}
