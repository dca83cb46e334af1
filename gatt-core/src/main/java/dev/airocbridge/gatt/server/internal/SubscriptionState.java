package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.att.internal.SendGate;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.server.CachingState;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.Subscription;
import org.jspecify.annotations.Nullable;

/**
 * One client's CCCD value for one characteristic. It also decides whether a notification may be sent. Any thread may
 * read it.
 */
final class SubscriptionState implements SendGate {
    final Characteristic characteristic;
    final boolean isServiceChanged;
    volatile int bits;

    /** What the application's listeners last heard. Stack thread. */
    int reportedBits;

    /** Whether it was configured on this connection, which outranks what a bond has stored. Stack thread. */
    boolean configured;

    private final ServerSession client;
    private volatile @Nullable ValueSender sender;

    private record Snapshot(
            GattServer client, Characteristic characteristic, boolean notifications, boolean indications)
            implements Subscription {
        @Override
        public String toString() {
            String enabled = notifications && indications
                    ? "notifications and indications"
                    : notifications ? "notifications" : indications ? "indications" : "nothing";
            return client + " has enabled " + enabled + " for " + characteristic;
        }
    }

    SubscriptionState(ServerSession client, Characteristic characteristic) {
        this.client = client;
        this.characteristic = characteristic;
        this.isServiceChanged = characteristic.uuid().equals(GattUuids.SERVICE_CHANGED);
    }

    static int supportedBits(Characteristic characteristic) {
        return (characteristic.has(Property.NOTIFY) ? ClientConfiguration.NOTIFICATION.bit() : 0)
                | (characteristic.has(Property.INDICATE) ? ClientConfiguration.INDICATION.bit() : 0);
    }

    Subscription subscription() {
        int now = bits;
        return new Snapshot(
                client,
                characteristic,
                ClientConfiguration.NOTIFICATION.isIn(now),
                ClientConfiguration.INDICATION.isIn(now));
    }

    /**
     * The sender for this characteristic's notifications. A new one is made if the last one's enhanced bearer has
     * closed.
     */
    ValueSender sender() {
        ValueSender known = sender;
        if (known == null || (!known.bearer().isOpen() && client.isOpen())) {
            known = client.bearers.notifications(characteristic.valueHandle(), this);
            sender = known;
        }
        return known;
    }

    @Override
    public SendResult check() {
        return check(ClientConfiguration.NOTIFICATION, AttOpcode.HANDLE_VALUE_NTF);
    }

    SendResult checkIndication() {
        return check(ClientConfiguration.INDICATION, AttOpcode.HANDLE_VALUE_IND);
    }

    private SendResult check(ClientConfiguration kind, AttOpcode opcode) {
        if (!kind.isIn(bits) || !client.served().contains(characteristic.attribute())) {
            return refusal();
        }
        boolean aware = isServiceChanged || client.caching.state() == CachingState.CHANGE_AWARE;
        return aware && isPermitted(opcode) ? SendResult.ACCEPTED : SendResult.NOT_PERMITTED;
    }

    boolean isPermitted(AttOpcode opcode) {
        return client.permissions
                .checkLink(characteristic.attribute(), characteristic.notifyProtection(), opcode)
                .isSuccess();
    }

    /** The answer when there is no subscription. */
    SendResult refusal() {
        return client.isOpen() ? SendResult.NOT_SUBSCRIBED : SendResult.CLOSED;
    }
}
