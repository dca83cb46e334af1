package dev.airocbridge.security.internal.smp;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.TestUser;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Two Security Managers joined by a link that compares keys as controllers do, on the virtual clock. */
final class SmpRig {
    private static final Duration AIR = Duration.ofMillis(10);

    final VirtualClock clock = VirtualClock.create();
    final EventLoop loop = TimeSource.of(clock).newLoop("smp");
    final End central = new End("20:81:9A:10:00:01", 1);
    final End peripheral = new End("20:81:9A:10:00:02", 2);
    private LongTermKey offered;

    final class End implements SmpLink {
        BondStore store = BondStore.inMemory();
        SecurityOptions options = SecurityOptions.defaults().withBondStore(store);
        final List<String> sent = new ArrayList<>();
        Address identity;
        Address address;
        TestUser user;
        SecurityContext context;
        LeSecurity security;
        Key answeredKey;
        boolean disconnected;

        /** The key distribution bits that this end offers for the initiator and for the responder. */
        int initiatorKeys = 7;

        int responderKeys = 7;

        final List<String> warnings = new ArrayList<>();

        /** Changes what this end sends; null loses it. */
        UnaryOperator<byte[]> tamper = pdu -> pdu;

        End(String identity, int seed) {
            this.identity = Address.parse(identity);
            this.address = this.identity;
            options = options.withRandom(new Random(seed));
        }

        /** Gives this end a command as if the other had sent it. */
        void hear(String hex) {
            hear(Bytes.parseHex(hex));
        }

        void hear(byte[] pdu) {
            security.receive(pdu);
            settle();
        }

        String lastSent() {
            return sent.get(sent.size() - 1);
        }

        List<String> opcodes() {
            return sent.stream().map(pdu -> pdu.substring(0, 2)).toList();
        }

        Bond bond() {
            return store.bonds().get(0);
        }

        void become(
                BondStore newStore,
                SecurityOptions newOptions,
                Address newIdentity,
                Address newAddress,
                TestUser newUser) {
            store = newStore;
            options = newOptions;
            identity = newIdentity;
            address = newAddress;
            user = newUser;
        }

        End other() {
            return isCentral() ? peripheral : central;
        }

        @Override
        public boolean isCentral() {
            return this == central;
        }

        @Override
        public Address localAddress() {
            return address;
        }

        @Override
        public Address peerAddress() {
            return other().address;
        }

        @Override
        public void send(byte[] pdu) {
            sent.add(Bytes.hex(pdu));
            byte[] onAir = tamper.apply(pdu.clone());
            LeSecurity receiver = other().security;
            if (onAir != null) {
                clock.schedule(AIR, () -> receiver.receive(onAir));
            }
        }

        @Override
        public Pending<?> delivered() {
            Pending<Boolean> done = loop.newPending();
            clock.schedule(AIR, () -> done.complete(true));
            return done;
        }

        @Override
        public Pending<?> startEncryption(LongTermKey key) {
            offered = key;
            clock.schedule(AIR, () -> peripheral.security.keyRequested(key.ediv(), key.rand()));
            return loop.completed(true);
        }

        @Override
        public int distributableKeys(boolean byInitiator) {
            return byInitiator ? initiatorKeys : responderKeys;
        }

        @Override
        public void disconnect() {
            disconnected = true;
            clock.schedule(AIR, () -> SmpRig.this.disconnect(0x05));
        }

        @Override
        public void warn(String message) {
            warnings.add(message);
        }

        @Override
        public void answerKeyRequest(Key key) {
            answeredKey = key;
            clock.schedule(AIR, () -> {
                if (key == null) {
                    central.security.encryptionChanged(0x06, false);
                } else if (offered == null || key.equals(offered.key())) {
                    central.security.encryptionChanged(0, true);
                    peripheral.security.encryptionChanged(0, true);
                } else {
                    SmpRig.this.disconnect(0x3D);
                }
            });
        }
    }

    SmpRig() {
        users(IoCapability.NO_INPUT_NO_OUTPUT, IoCapability.NO_INPUT_NO_OUTPUT);
    }

    SmpRig users(IoCapability initiator, IoCapability responder) {
        central.user = new TestUser(initiator);
        peripheral.user = new TestUser(responder);
        TestUser.introduce(central.user, peripheral.user);
        return this;
    }

    /** Starts both hosts afresh from their stores and options, and connects them. */
    SmpRig connect() {
        for (End end : List.of(central, peripheral)) {
            end.context = new SecurityContext(loop, end.options.withAgent(end.user), end.identity);
        }
        return reconnect();
    }

    SmpRig reconnect() {
        if (central.security != null) {
            disconnect(0x13);
        }
        for (End end : List.of(central, peripheral)) {
            end.sent.clear();
            end.warnings.clear();
            end.security = new LeSecurity(end.context, end);
        }
        clock.sleep(AIR);
        return this;
    }

    /** Each device takes the other's role at the next {@link #connect()}. */
    SmpRig swapRoles() {
        BondStore store = central.store;
        SecurityOptions options = central.options;
        Address identity = central.identity;
        Address address = central.address;
        TestUser user = central.user;
        central.become(peripheral.store, peripheral.options, peripheral.identity, peripheral.address, peripheral.user);
        peripheral.become(store, options, identity, address, user);
        return this;
    }

    /** Connects, pairs, and connects again without encryption. */
    SmpRig bonded() {
        connect().encrypt();
        return connect();
    }

    void disconnect(int reason) {
        DisconnectReason why = new DisconnectReason(reason);
        Disconnection how = new Disconnection(why, new DisconnectedException("the link ended", why));
        central.security.linkEnded(how);
        peripheral.security.linkEnded(how);
    }

    SecurityLevel encrypt() {
        return outcome(central.security.raise(SecurityLevel.ENCRYPTED));
    }

    SecurityFailure encryptFails() {
        return failure(central.security.raise(SecurityLevel.ENCRYPTED));
    }

    <T> T outcome(Pending<T> pending) {
        T value = pending.await();
        settle();
        return value;
    }

    SecurityFailure failure(Pending<?> pending) {
        PairingException failure = catchThrowableOfType(PairingException.class, pending::await);
        settle();
        return failure == null ? null : failure.reason();
    }

    void settle() {
        clock.sleep(Duration.ofMillis(500));
    }
}
