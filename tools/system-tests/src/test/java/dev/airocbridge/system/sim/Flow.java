package dev.airocbridge.system.sim;

import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Numbered values from one end to the other, and what became of them. Each holds its flow, number and length. */
final class Flow {
    static final int MIN_LENGTH = 8;

    final End from;
    final Kind kind;

    private final int id;
    private final Journal journal;
    private final BitSet arrived = new BitSet();
    private @Nullable End to;
    private int accepted;
    private int next;

    enum Kind {
        NOTIFICATIONS,
        COMMANDS,
        SDUS,
        /** Indications or write requests, each of which has a result of its own and may be refused. */
        ACKNOWLEDGED
    }

    Flow(End from, Kind kind) {
        this.from = from;
        this.kind = kind;
        journal = from.world.journal;
        id = from.world.flows.size();
        from.world.flows.add(this);
    }

    /** The value that would be so many after the next to be accepted. */
    byte[] value(int ahead, int length) {
        return make(accepted + ahead, length);
    }

    private byte[] make(int number, int length) {
        byte[] value = new byte[length];
        Bytes.put16(value, 0, id);
        Bytes.put32(value, 2, number);
        Bytes.put16(value, 6, length);
        for (int i = MIN_LENGTH; i < length; i++) {
            value[i] = (byte) (number * 7 + id + i); // runs through SLIP's and flow control's special bytes
        }
        return value;
    }

    /** Returns the number of the first. */
    int accept(int count) {
        accepted += count;
        return accepted - count;
    }

    int accepted() {
        return accepted;
    }

    boolean hasArrived(int number) {
        return arrived.get(number);
    }

    int missing() {
        return accepted - arrived.cardinality();
    }

    void onArrival(End at, byte[] value) {
        int number = Bytes.i32(value, 2);
        journal.mix(number);
        if (!Arrays.equals(value, make(number, value.length))) {
            journal.violate(this, "a value was changed: " + Bytes.hex(value));
        } else if (from.peer != at.node || (to != null && to != at)) {
            journal.violate(this, "value " + number + " arrived on another connection, " + at);
        } else if (number >= accepted) {
            journal.violate(this, "value " + number + " arrived though it was not accepted");
        } else if (number < next || (number > next && !mayHaveGaps())) {
            journal.violate(this, "value " + number + " arrived in place of " + next);
        } else {
            to = at;
            next = number + 1;
            arrived.set(number);
        }
    }

    /** A server must ignore the commands of a client that has yet to learn of a change, Core Vol 3, Part G, 2.5.2.1. */
    boolean mayHaveGaps() {
        return kind == Kind.ACKNOWLEDGED || (kind == Kind.COMMANDS && from.peer != null && from.peer.databaseChanged);
    }

    @Override
    public String toString() {
        return from + " " + kind;
    }
}
