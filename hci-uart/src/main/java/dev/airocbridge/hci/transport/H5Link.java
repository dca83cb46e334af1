package dev.airocbridge.hci.transport;

import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.transport.H5Transport.Stage;
import dev.airocbridge.hci.util.Bytes;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** H5's link control, Core Vol 4, Part D, 8 and 9: establishment and low power. Used under the transport's lock. */
final class H5Link {
    static final int MAX_WAKEUPS = 40;

    private static final long ESTABLISHMENT_PERIOD = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long WAKEUP_PERIOD = TimeUnit.MILLISECONDS.toNanos(50);
    private static final Message[] MESSAGES = Message.values();

    private final H5Config offer;
    private final Set<Message> owed = EnumSet.noneOf(Message.class);
    private final byte[] outgoing = {H5Frames.TYPE_LINK_CONTROL, 0, 0, 0};
    private volatile Stage stage = Stage.UNINITIALIZED;
    private volatile H5Config agreed = H5Config.LEAST;
    private boolean holdingSync;
    private boolean knockAnswered;
    private int syncsHeard;
    private boolean peerAsleep;
    private int wakeups;
    private long repeatAt;

    /** The link control messages, in the order of sending: responses go before our own requests. */
    private enum Message {
        SYNC_RESPONSE(0x7D02),
        CONFIG_RESPONSE(0x7B04),
        WOKEN(0xF906),
        SYNC(0x7E01),
        CONFIG(0xFC03),
        WAKEUP(0xFA05),
        SLEEP(0x7807);

        final int code;

        Message(int code) {
            this.code = code;
        }
    }

    H5Link(H5Config offer) {
        this.offer = offer;
    }

    Stage stage() {
        return stage;
    }

    H5Config agreed() {
        return agreed;
    }

    void knockFirst() {
        holdingSync = true;
    }

    boolean wasKnockAnswered() {
        return knockAnswered;
    }

    void restart() {
        stage = Stage.UNINITIALIZED;
        agreed = H5Config.LEAST;
        owed.clear();
        knockAnswered = false;
        peerAsleep = false;
        wakeups = 0;
        repeatAt = 0;
    }

    /** Whether this message, on an active link, means that the peer has restarted. */
    boolean showsReset(byte[] packet, int size) {
        return stage == Stage.ACTIVE && size >= 3 && Bytes.u16(packet, 1) == Message.SYNC.code;
    }

    void onMessage(byte[] packet, int size) {
        for (Message message : MESSAGES) {
            if (size >= 3 && Bytes.u16(packet, 1) == message.code) {
                onMessage(message, size > 3 ? packet[3] : 0);
            }
        }
    }

    private void onMessage(Message message, int field) {
        if (holdingSync) {
            knockAnswered = true;
            // A chip that restarts may send one SYNC without having chosen H5.
            holdingSync = message == Message.SYNC && ++syncsHeard == 1;
            repeatAt = holdingSync ? repeatAt : 0;
        } else if (message == Message.SYNC) {
            owed.add(Message.SYNC_RESPONSE);
        } else if (stage == Stage.UNINITIALIZED) {
            if (message == Message.SYNC_RESPONSE) {
                stage = Stage.INITIALIZED;
                repeatAt = 0;
            }
        } else if (message == Message.CONFIG) {
            owed.add(Message.CONFIG_RESPONSE);
        } else if (stage == Stage.INITIALIZED) {
            if (message == Message.CONFIG_RESPONSE) {
                agreed = offer.limitedBy(field);
                stage = Stage.ACTIVE;
                repeatAt = TimeSource.NEVER;
            }
        } else if (message == Message.SLEEP) {
            peerAsleep = true;
        } else if (message == Message.WOKEN) {
            onPeerAwake();
        } else if (message == Message.WAKEUP) {
            onPeerAwake();
            owed.add(Message.WOKEN);
        }
    }

    void onPeerAwake() {
        peerAsleep = false;
        wakeups = 0;
        repeatAt = TimeSource.NEVER;
    }

    boolean isPeerAsleep() {
        return peerAsleep;
    }

    /** Has WAKEUP repeated until the peer answers. False once it has been sent too often. */
    boolean wakePeer() {
        if (wakeups == 0) {
            repeatAt = 0;
        }
        return wakeups <= MAX_WAKEUPS;
    }

    /** Queues one WAKEUP. Nothing acknowledges SLEEP, so a silent peer may have sent one that was lost. */
    void queueWakeup() {
        owed.add(Message.WAKEUP);
    }

    long deadline() {
        return repeatAt;
    }

    /** Writes the messages that are due, and returns the end. */
    int write(byte[] target, int offset, int flags, long now) {
        if (now >= repeatAt) {
            boolean active = stage == Stage.ACTIVE;
            owed.add(
                    active || holdingSync
                            ? Message.WAKEUP
                            : stage == Stage.INITIALIZED ? Message.CONFIG : Message.SYNC);
            repeatAt = now + (active ? WAKEUP_PERIOD : ESTABLISHMENT_PERIOD);
            wakeups += active ? 1 : 0;
        }
        int at = offset;
        for (int i = 0; i < MESSAGES.length && !owed.isEmpty(); i++) {
            if (owed.remove(MESSAGES[i])) {
                Bytes.put16(outgoing, 1, MESSAGES[i].code);
                outgoing[3] = offer.encode();
                int size = MESSAGES[i] == Message.CONFIG ? 4 : 3;
                at = H5Frames.write(
                        target, at, flags, outgoing, size, H5Frames.escapeTable(agreed.outOfFrameFlowControl()));
            }
        }
        return at;
    }
}
