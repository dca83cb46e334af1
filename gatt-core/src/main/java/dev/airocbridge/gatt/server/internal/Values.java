package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.ValueView;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.Request;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes whole values for one client, through the application's handlers if there are any. Callers have
 * checked the permissions. A refusal is a {@link GattException}, thrown or in the result. Stack thread.
 */
final class Values {
    /** A client that has not asked for the next part after this long, plus some intervals, has ended its long read. */
    private static final Duration LONG_READ_PAUSE = Duration.ofSeconds(1);

    private static final int LONG_READ_INTERVALS = 6;

    private final ServerSession client;
    private final StackAttributes stack;
    private final ValueView view = new ValueView();
    private final Map<Attribute, LongRead> longReads = new HashMap<>();

    private record Access(GattServer client, AttBearer bearer, AttOpcode opcode, Attribute attribute)
            implements Request {}

    /** A value that the client has begun to read, kept so that later parts belong to the same value. */
    private static final class LongRead {
        final byte[] value;
        final int nextOffset;
        final long expiry;

        LongRead(byte[] value, int nextOffset, long expiry) {
            this.value = value;
            this.nextOffset = nextOffset;
            this.expiry = expiry;
        }
    }

    Values(ServerSession client) {
        this.client = client;
        this.stack = new StackAttributes(client);
    }

    Pending<byte[]> read(Bearer bearer, AttOpcode opcode, Attribute attribute) {
        if (attribute.type().equals(GattUuids.DATABASE_HASH) && opcode != AttOpcode.FIND_BY_TYPE_VALUE_REQ) {
            client.caching.onHashRead();
        }
        Function<Request, CompletionStage<byte[]>> handler =
                client.served().readHandlers.get(attribute);
        if (handler == null) {
            return client.loop.completed(stored(attribute));
        }
        Request request = new Access(client, bearer, opcode, attribute);
        return ask(attribute, () -> handler.apply(request).thenApply(Values::checkedCopy));
    }

    private static byte[] checkedCopy(byte[] value) {
        Objects.requireNonNull(value, "a read handler gave null");
        Require.inRange("the length of a read handler's value", value.length, 0, Attribute.MAX_LENGTH);
        return value.clone();
    }

    byte[] stored(Attribute attribute) {
        return attribute.isStackOwned() ? stack.read(attribute) : attribute.value();
    }

    /** The value to read from this offset: that of a long read which has reached it, or else a fresh one. */
    Pending<byte[]> readOn(Bearer bearer, AttOpcode opcode, Attribute attribute, int offset) {
        LongRead begun = longReads.remove(attribute);
        return begun != null && begun.nextOffset == offset && client.loop.nanoTime() - begun.expiry < 0
                ? client.loop.completed(begun.value)
                : read(bearer, opcode, attribute);
    }

    /**
     * The part of the value that fits the response. A full response makes the client ask for more, so the value is kept
     * for that.
     */
    byte[] part(Attribute attribute, byte[] value, int offset, int room) {
        if (offset > value.length) {
            throw new GattException(GattStatus.INVALID_OFFSET, attribute.handle());
        }
        if (value.length - offset >= room) {
            Duration pause =
                    LONG_READ_PAUSE.plus(client.bearers.listeningInterval().multipliedBy(LONG_READ_INTERVALS));
            longReads.put(
                    attribute,
                    new LongRead(value, offset + room, client.loop.time().deadline(pause)));
        }
        return Arrays.copyOfRange(value, offset, Math.min(value.length, offset + room));
    }

    void forgetLongReads() {
        longReads.clear();
    }

    /** Whether the attribute can take this value. */
    GattStatus check(Attribute attribute, byte[] bytes, int offset, int length) {
        if (attribute.isStackOwned()) {
            return stack.check(attribute, bytes, offset, length);
        }
        return length > attribute.maxLength() ? GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH : GattStatus.SUCCESS;
    }

    void require(Attribute attribute, byte[] bytes, int offset, int length) {
        GattStatus status = check(attribute, bytes, offset, length);
        if (!status.isSuccess()) {
            throw new GattException(status, attribute.handle());
        }
    }

    /**
     * Writes a value that has passed {@link #check}. The array is not kept. It allocates only for a short write, and
     * for a handler that refuses or defers.
     */
    Pending<Void> write(Bearer bearer, AttOpcode opcode, Attribute attribute, byte[] bytes, int offset, int length) {
        if (length < attribute.minLength() && !attribute.isStackOwned()) {
            // The rest of a fixed-length value stays as it is, Core Vol 3, Part F, 3.4.5.1.
            byte[] whole = attribute.value();
            System.arraycopy(bytes, offset, whole, 0, length);
            return write(bearer, opcode, attribute, whole, 0, whole.length);
        }
        Served.WriteHandler handler = client.served().writeHandlers.get(attribute);
        if (handler instanceof Served.WriteLater later) {
            Request request = new Access(client, bearer, opcode, attribute);
            return writeLater(later, request, Arrays.copyOfRange(bytes, offset, offset + length));
        }
        if (handler instanceof Served.WriteNow now) {
            try {
                now.handler.accept(client, view.wrap(attribute.handle(), bytes, offset, length));
            } catch (RuntimeException | Error e) {
                return client.loop.failed(refusal(attribute, e));
            } finally {
                view.release();
            }
        }
        return store(attribute, bytes, offset, length);
    }

    private Pending<Void> writeLater(Served.WriteLater later, Request request, byte[] value) {
        Attribute attribute = request.attribute();
        return ask(
                        attribute,
                        () -> later.handler().apply(request, value.clone()).thenApply(ignored -> value))
                .then(accepted -> {
                    client.permissions.require(attribute, request.opcode()); // its service may have gone meanwhile
                    return store(attribute, accepted, 0, accepted.length);
                });
    }

    private Pending<Void> store(Attribute attribute, byte[] bytes, int offset, int length) {
        Pending<Void> stored = client.servers.done;
        if (attribute.isStackOwned()) {
            stored = stack.write(attribute, bytes, offset);
        } else {
            attribute.setValue(bytes, offset, length);
        }
        longReads.remove(attribute);
        client.served().fireWritten(client, view.wrap(attribute.handle(), bytes, offset, length));
        view.release();
        return stored;
    }

    /** Brings a handler's outcome back to the stack's thread. */
    private Pending<byte[]> ask(Attribute attribute, Supplier<CompletionStage<byte[]>> handler) {
        Pending<byte[]> result = client.loop.newPending();
        try {
            CompletableFuture<byte[]> answer = handler.get().toCompletableFuture();
            answer.whenCompleteAsync(
                    (value, failure) -> settle(attribute, result, value, failure),
                    answer.isDone() ? Runnable::run : client.loop);
        } catch (RuntimeException | Error e) {
            result.completeExceptionally(refusal(attribute, e));
        }
        return result;
    }

    private void settle(Attribute attribute, Pending<byte[]> result, byte[] value, @Nullable Throwable failure) {
        if (failure == null) {
            result.complete(value);
        } else {
            Throwable cause = EventLoop.unwrap(failure);
            result.completeExceptionally(cause instanceof Error ? cause : refusal(attribute, cause));
        }
    }

    private GattException refusal(Attribute attribute, Throwable failure) {
        if (failure instanceof GattException refused && refused.status().isAttError()) {
            return new GattException(refused.status(), attribute.handle());
        }
        client.loop.callbackFailed(failure);
        return new GattException(GattStatus.UNLIKELY_ERROR, attribute.handle());
    }
}
