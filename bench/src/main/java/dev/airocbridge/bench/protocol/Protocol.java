package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.uuid.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * One {@link End}'s part in a throughput protocol, for one run. The benchmark moves the values; a protocol says which
 * characteristic carries them, what is in them, and what is said before and after.
 *
 * <p>The benchmark's thread calls the steps in the order below, and they may wait. {@link #receive} runs on the stack's
 * thread, and so may {@link #fill}; neither waits, and neither allocates for a streamed value.
 */
public interface Protocol {
    /**
     * The characteristic that carries one direction's values.
     *
     * @param notified true if the sender serves it, and false if the receiver does and the sender writes to it
     */
    record Carrier(Uuid uuid, boolean notified) {}

    Carrier carrier(boolean fromCentral);

    /** Sets handlers on the peripheral's database, before it advertises. */
    default void serve() {}

    /** Prepares a link that is up, by subscribing to the peer's control values for instance. */
    default void open() {}

    /** Whether the peer has made its own preparations, other than subscribing to the values. */
    default boolean isReady() {
        return true;
    }

    /** Begins the run. */
    default void start() {}

    /** Writes the value with this count, from 0. The array is the same each time, and at first holds zeros. */
    void fill(byte[] value, int count);

    /** Sends a value, and completes when the peer has answered it. */
    default Pending<Void> ping(byte[] value) {
        throw new IllegalStateException("the protocol has no ping");
    }

    /** Takes whatever arrives on a carrier, and passes each value of the run to {@link End#count}. */
    void receive(Value value);

    /** Whether the peer has ended the run, as opposed to falling silent. */
    default boolean hasEnded() {
        return false;
    }

    /** Called before the sender stops. Returns true if one more value must follow, which is marked as the last. */
    default boolean markLast() {
        return false;
    }

    /**
     * Ends the run, once every value has left.
     *
     * @param sent how many values this end has sent
     * @return what the other end reported; null if the protocol has nothing to say of it
     */
    default @Nullable FarEnd finish(long sent) {
        return null;
    }

    /**
     * The faults in what was received, or null if the values cannot be checked.
     *
     * @param sent how many should have arrived, if that is known
     */
    Tally.@Nullable Faults faults(@Nullable Long sent);

    /** Whether damage to the bytes behind a value's count is noticed. */
    boolean checksContent();
}
