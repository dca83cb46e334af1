package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One client's indications. They leave one at a time, even with several bearers, which keeps their order and lets each
 * be checked just before it is sent.
 */
final class Indications {
    static final int MAX_PENDING = 1024;

    private final ServerSession client;
    private final Deque<Entry> waiting = new ArrayDeque<>();
    private final AtomicInteger size = new AtomicInteger();
    private boolean busy;

    private final class Entry {
        final byte[] pdu;
        final Supplier<SendResult> gate;
        final @Nullable AttBearer via;
        final Pending<Void> confirmed = client.loop.newPending();

        Entry(SubscriptionState subscription, byte[] value, Supplier<SendResult> gate, @Nullable AttBearer via) {
            this.gate = gate;
            this.via = via;
            this.pdu = new ByteWriter()
                    .u8(AttOpcode.HANDLE_VALUE_IND.code())
                    .u16(subscription.characteristic.valueHandle())
                    .bytes(value)
                    .toArray();
        }
    }

    Indications(ServerSession client) {
        this.client = client;
    }

    /** The number of indications that are unconfirmed or waiting. Any thread may call this and {@link #add}. */
    int size() {
        return size.get();
    }

    Pending<Void> add(SubscriptionState subscription, byte[] value, @Nullable AttBearer via) {
        if (size.incrementAndGet() > MAX_PENDING) {
            size.decrementAndGet();
            return client.loop.failed(
                    new GattException(GattStatus.CONGESTED, MAX_PENDING + " indications are already waiting"));
        }
        Entry entry = new Entry(subscription, value, subscription::checkIndication, via);
        client.loop.execute(() -> {
            waiting.addLast(entry);
            advance();
        });
        return entry.confirmed;
    }

    /**
     * Queues Service Changed ahead of other indications, for the handle that the client knows even if the change has
     * removed it. Stack thread.
     */
    Pending<Void> addServiceChanged(SubscriptionState subscription, byte[] range) {
        Entry entry = new Entry(subscription, range, () -> SendResult.ACCEPTED, null);
        size.incrementAndGet();
        waiting.addFirst(entry);
        advance();
        return entry.confirmed;
    }

    private void advance() {
        while (!busy && !waiting.isEmpty()) {
            Entry entry = waiting.removeFirst();
            try {
                entry.gate.get().check();
                Pending<Void> sent = bearerFor(entry).indicate(entry.pdu);
                busy = true;
                sent.whenComplete((confirmed, failure) -> {
                    size.decrementAndGet();
                    EventLoop.forward(sent, entry.confirmed);
                    busy = false;
                    advance();
                });
            } catch (GattException refusal) {
                size.decrementAndGet();
                entry.confirmed.completeExceptionally(refusal);
            }
        }
    }

    private Bearer bearerFor(Entry entry) {
        if (!client.isOpen() || (entry.via != null && !client.bearers.all().contains(entry.via))) {
            SendResult.CLOSED.check();
        }
        int length = entry.pdu.length - Bearer.HEADER_SIZE;
        return client.bearers.all().stream()
                .filter(bearer -> entry.via == null || bearer.equals(entry.via))
                .filter(bearer -> length <= bearer.maxValueLength())
                .findFirst()
                .orElseThrow(() -> new GattException(
                        GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH,
                        "an indication of " + length + " bytes does not fit the MTU"));
    }
}
