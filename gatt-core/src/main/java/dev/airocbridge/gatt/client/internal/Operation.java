package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Require;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A procedure that waits for a bearer, and what the scheduler must know of it. The calling thread sets it up; once
 * submitted, it belongs to the stack thread.
 */
final class Operation<T extends @Nullable Object> {
    /** A size that fits no bearer, so that a write goes through the prepare queue. */
    static final int ALWAYS_PREPARED = Integer.MAX_VALUE;

    enum Kind {
        READ,
        WRITE,
        /**
         * A Write Command. It needs no free bearer, and secures the link itself, since a signed write needs no
         * encryption.
         */
        COMMAND,
        /** Learns the database, and so runs while other operations are held back. */
        SYNC
    }

    final OperationOptions options;
    final Function<BearerLease, Pending<T>> procedure;
    final Pending<T> result;
    Kind kind = Kind.READ;
    int[] handles = {};
    int pduSize;

    @Nullable
    HandleRange searched;

    @Nullable
    RemoteCharacteristic characteristic;

    @Nullable
    ReliableWriteTransaction transaction;

    /** The database to which its handles refer, if one was known. */
    @Nullable
    Layout basis;

    /** The property that its characteristic should declare. A missing one gives a warning. */
    @Nullable
    Property property;

    long sequence;
    int timesOutOfSync;

    /** Whether running the procedure again, after the peer has refused it, does the whole job. */
    boolean repeatable = true;

    private ToIntFunction<RemoteCharacteristic> attribute = RemoteCharacteristic::valueHandle;

    Operation(OperationOptions options, Function<BearerLease, Pending<T>> procedure, Pending<T> result) {
        this.options = options;
        this.procedure = procedure;
        this.result = result;
    }

    static int checked(int handle) {
        return Require.inRange("a handle", handle, 1, 0xFFFF);
    }

    Operation<T> on(int... targets) {
        handles = Arrays.stream(targets).map(Operation::checked).toArray();
        return this;
    }

    Operation<T> on(RemoteCharacteristic target, Property needed) {
        property = needed;
        return on(target, RemoteCharacteristic::valueHandle);
    }

    Operation<T> on(RemoteCharacteristic target, ToIntFunction<RemoteCharacteristic> which) {
        characteristic = target;
        attribute = which;
        return this;
    }

    Operation<T> as(Kind newKind) {
        kind = newKind;
        return this;
    }

    /** Makes the operation wait for a bearer whose MTU holds a PDU of this size, if there is one. */
    Operation<T> sized(int size) {
        pduSize = size;
        return this;
    }

    Operation<T> writing(int size) {
        return as(Kind.WRITE).sized(size);
    }

    Operation<T> searching(HandleRange range) {
        searched = range;
        return this;
    }

    Operation<T> partOf(ReliableWriteTransaction whole) {
        transaction = whole;
        return writing(ALWAYS_PREPARED);
    }

    /**
     * Looks up the handle of the operation's characteristic in this database, and fails the operation if that is
     * impossible.
     */
    void resolveHandles(Layout layout) {
        basis = layout;
        try {
            if (characteristic != null) {
                characteristic = layout.locate(characteristic);
                handles = new int[] {attribute.applyAsInt(characteristic)};
            }
        } catch (GattException e) {
            fail(e);
        }
    }

    void fail(Throwable reason) {
        result.completeExceptionally(reason);
    }
}
