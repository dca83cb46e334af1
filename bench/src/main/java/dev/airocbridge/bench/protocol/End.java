package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One of our boards in a run, as a {@link Protocol} sees it. */
public interface End {
    boolean isCentral();

    Mode mode();

    /** Whether this end sends the run's values. */
    default boolean sends() {
        return isCentral() ? mode().centralSends() : mode().peripheralSends();
    }

    /** Whether the other end is a remote device, as opposed to another board of ours. */
    boolean hasRemotePeer();

    /** Whether an L2CAP channel carries the values, in place of the characteristics. */
    boolean isOnChannel();

    /** The size of the values that our boards send. It is known from {@link Protocol#start} on. */
    int size();

    /** The value bytes that have left this end's queue. */
    long bytesSent();

    Timebase time();

    /** The link, from {@link Protocol#open} on. */
    Connection connection();

    ServedDatabase served();

    default Characteristic local(Uuid uuid) {
        return served().database().characteristic(uuid);
    }

    /** Finds a characteristic of the peer, or throws an exception that says what it lacks. */
    RemoteCharacteristic remote(Uuid uuid, Property needed);

    /** Subscribes to notifications or indications, and waits until the peer has agreed. */
    default void subscribe(Uuid uuid, Property kind, Consumer<Value> listener) {
        ClientConfiguration configuration =
                kind == Property.INDICATE ? ClientConfiguration.INDICATION : ClientConfiguration.NOTIFICATION;
        await(connection().client().subscribe(remote(uuid, kind), configuration, listener));
    }

    /** Queues a message on this end's carrier, in order with the values. It does not wait. */
    void send(byte[] message);

    <T extends @Nullable Object> T await(Pending<T> work);

    /** Waits for the peer's answer, for some seconds. Returns whether it came. */
    boolean awaitAnswer(BooleanSupplier answered);

    /** Counts a value that has arrived. */
    void count(int length);

    /** Like {@link #count(int)}, for a value that says when it was sent, on the sender's clock. */
    void count(int length, long sentNanos);
}
