package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.PduText;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Repeats a request over a range of handles until the peer finds no more. Every entry must lie beyond the one before
 * it, so this ends whatever the peer says. An answer that breaks the rules fails it, unless it is {@link #tolerant}.
 */
final class RangeSearch {

    private final BearerLease lease;
    private final AttOpcode opcode;
    private final byte[] parameters;
    private final IntPredicate isDataLength;
    private final List<Entry> found = new ArrayList<>();
    private int next;
    private int end;
    private @Nullable Runnable onCutShort;

    /** One result: its handle, the end of its group if it has one, and the remaining bytes. */
    static final class Entry {
        final int handle;
        final int last;
        final byte[] data;

        /** The MTU at the time of the request, which tells whether the data may have been cut. */
        final int mtu;

        Entry(int handle, int last, byte[] data, int mtu) {
            this.handle = handle;
            this.last = last;
            this.data = data;
            this.mtu = mtu;
        }
    }

    RangeSearch(BearerLease lease, AttOpcode opcode, byte[] parameters, IntPredicate isDataLength) {
        this.lease = lease;
        this.opcode = opcode;
        this.parameters = parameters;
        this.isDataLength = isDataLength;
    }

    /**
     * Makes the search keep what is usable in a faulty answer, and end at a refusal with what it has found. Either gives
     * a warning. The action runs if something may have been missed. Null leaves the search strict.
     */
    RangeSearch tolerant(@Nullable Runnable action) {
        onCutShort = action;
        return this;
    }

    Pending<List<Entry>> all(HandleRange range) {
        return until(range, entry -> false);
    }

    /** Searches the range, and stops after the first response that holds a sought entry. */
    Pending<List<Entry>> until(HandleRange range, Predicate<Entry> sought) {
        next = range.start();
        end = range.end();
        return Steps.repeat(lease.loop, () -> next <= end, () -> {
                    int before = found.size();
                    return step().map(reached -> {
                        if (found.subList(before, found.size()).stream().anyMatch(sought)) {
                            next = end + 1;
                        }
                        return next;
                    });
                })
                .map(done -> found);
    }

    /** What a single request over every handle finds. */
    Pending<List<Entry>> first() {
        next = HandleRange.ALL.start();
        end = HandleRange.ALL.end();
        return step().map(done -> found);
    }

    private Pending<Integer> step() {
        int mtu = lease.mtu();
        ByteWriter request = BearerLease.pdu(opcode).u16(next).u16(end).bytes(parameters);
        Pending<Integer> reached = lease.request(request).map(response -> {
            String answer = "the peer's answer to " + PduText.describe(request.toArray());
            List<Entry> entries = parse(response, mtu, answer);
            return onCutShort == null ? takeAll(entries, answer) : takeUsable(entries, answer);
        });
        return Steps.recover(lease.loop, reached, this::onFailure).map(last -> next = last + 1);
    }

    private Pending<Integer> onFailure(Throwable failure) {
        if (Steps.failedWith(failure, GattStatus.ATTRIBUTE_NOT_FOUND::equals)) {
            return lease.loop.completed(end);
        }
        if (!Steps.failedWith(failure, this::endsSearch)) {
            return lease.loop.failed(failure);
        }
        lease.warn(failure.getMessage() + "; that search ends with what it has found");
        if (onCutShort != null) {
            onCutShort.run();
        }
        return lease.loop.completed(end);
    }

    /**
     * Whether this error ends the search and keeps its results. Our ranges are valid, so Invalid Handle means "no
     * more". Servers send it past their last attribute, and Infineon's examples for a Read By Type that matches
     * nothing.
     */
    private boolean endsSearch(GattStatus status) {
        return onCutShort != null
                ? Steps.isPeerFault(status)
                : status.equals(GattStatus.INVALID_HANDLE)
                        && (opcode == AttOpcode.READ_BY_TYPE_REQ || !found.isEmpty());
    }

    private List<Entry> parse(ByteReader response, int mtu, String answer) {
        boolean grouped = opcode == AttOpcode.READ_BY_GROUP_TYPE_REQ || opcode == AttOpcode.FIND_BY_TYPE_VALUE_REQ;
        int header = grouped ? 4 : 2;
        int size = response.remaining() == 0 ? 0 : entrySize(response);
        lease.expect(
                size >= header
                        && isDataLength.test(size - header)
                        && (response.remaining() % size == 0 || (onCutShort != null && response.remaining() > size)),
                0,
                answer + " has entries of a wrong length");
        List<Entry> entries = new ArrayList<>();
        while (response.remaining() >= size) {
            ByteReader entry = new ByteReader(response.bytes(size));
            int handle = entry.u16();
            entries.add(new Entry(handle, grouped ? entry.u16() : handle, entry.rest(), mtu));
        }
        if (response.remaining() > 0) {
            lease.reportBreach(answer + " has bytes after its last whole entry; they are ignored");
        }
        return entries;
    }

    /** Returns the last handle that the entries cover. */
    private int takeAll(List<Entry> entries, String answer) {
        if (entries.isEmpty()) {
            throw cutOff(next, answer + " is an empty list");
        }
        int last = next - 1;
        for (Entry entry : entries) {
            if (entry.handle <= last || entry.last < entry.handle) {
                throw cutOff(entry.handle, answer + " goes backwards");
            }
            lease.expect(entry.handle <= end, entry.handle, answer + " lies beyond the range");
            found.add(entry);
            last = entry.last;
        }
        return last;
    }

    /** Takes the entries that are new and in the range, and returns the last handle that the answer covers. */
    private int takeUsable(List<Entry> entries, String answer) {
        NavigableMap<Integer, Entry> byHandle = new TreeMap<>();
        int last = next - 1;
        for (Entry entry : entries) {
            if (entry.handle <= last || entry.last < entry.handle) {
                lease.reportBreach(answer + " repeats, overlaps or goes backwards; only what is new in it is used");
            } else if (entry.handle > end) {
                lease.reportBreach(answer + " goes beyond the range; that part is ignored");
            }
            byHandle.putIfAbsent(entry.handle, entry);
            last = Math.max(entry.handle, entry.last);
        }
        lease.expect(
                byHandle.ceilingKey(next) != null,
                0,
                answer + (entries.isEmpty() ? " is an empty list" : " has nothing new"));
        found.addAll(byHandle.subMap(next, true, end, true).values());
        Entry highest = byHandle.lastEntry().getValue();
        return Math.max(highest.handle, highest.last);
    }

    private int entrySize(ByteReader response) {
        return switch (opcode) {
            case FIND_BY_TYPE_VALUE_REQ -> 4;
            case FIND_INFORMATION_REQ ->
                switch (response.u8()) {
                    case 1 -> 4;
                    case 2 -> 18;
                    default -> 0;
                };
            default -> response.u8();
        };
    }

    private GattException cutOff(int handle, String fault) {
        GattException reason = lease.badResponse(handle, fault + ", so the search would not end; the peer was cut off");
        lease.bearer.abort(reason);
        return reason;
    }
}
