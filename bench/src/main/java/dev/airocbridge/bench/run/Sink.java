package dev.airocbridge.bench.run;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.SequenceCheck;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.time.Timebase;
import org.jspecify.annotations.Nullable;

/** The receiving end of a stream. The stack's thread feeds it, and the benchmark's reads it. */
final class Sink {
    /** A shorter value has so little filler that it may match ours by chance. */
    private static final int SELF_CHECKING_LENGTH = 8;

    final Arrivals arrivals;
    private final CountCheck littleEndian = new CountCheck();
    private final CountCheck bigEndian = new CountCheck();
    private @Nullable SequenceCheck check;
    private long values;
    private long bytes;

    /** A bonded server may start before we listen, so the counts below the first intact one are not lost. */
    private long beforeJoining;

    private long damagedAtFirst;
    private long shortAndIntact;

    private Sink(Timebase time, @Nullable SequenceCheck check) {
        this.arrivals = new Arrivals(time);
        this.check = check;
    }

    static Sink expecting(int size, Timebase time) {
        return new Sink(time, new SequenceCheck(size));
    }

    /**
     * A sink for a remote device's values. It checks them whole if their filler is ours, or else their count, if any.
     */
    static Sink forRemoteSender(Timebase time) {
        return new Sink(time, null);
    }

    synchronized void accept(Value value) {
        arrivals.note();
        if (check == null && value.length() >= NumberedValues.MIN_LENGTH) {
            acceptUnknown(value);
        }
        if (check != null) {
            check.accept(value);
        }
        values++;
        bytes += value.length();
    }

    private void acceptUnknown(Value value) {
        int count = value.i32(0);
        boolean intact = NumberedValues.isIntact(value.array(), value.offset(), value.length());
        if (intact && value.length() >= SELF_CHECKING_LENGTH && count >= 0) {
            check = new SequenceCheck(value.length());
            beforeJoining = count;
            damagedAtFirst = Math.min(values, beforeJoining);
        } else {
            shortAndIntact += intact ? 1 : 0;
            littleEndian.accept(count);
            bigEndian.accept(Integer.reverseBytes(count));
        }
    }

    synchronized long values() {
        return values;
    }

    synchronized long bytes() {
        return bytes;
    }

    /** Whether the filler is ours, so that damage to it is noticed. */
    synchronized boolean checksContent() {
        return check != null || 2 * shortAndIntact > values;
    }

    /**
     * Counts the values and their faults.
     *
     * @param drained whether all that was sent has had time to arrive
     */
    synchronized Tally tally(@Nullable Long sent, boolean drained) {
        if (check == null) {
            long damaged = checksContent() ? values - shortAndIntact : 0;
            Tally.Faults faults = littleEndian
                    .faults()
                    .or(bigEndian::faults)
                    .map(found -> new Tally.Faults(
                            found.lost(), found.duplicated(), found.reordered(), Math.max(found.corrupted(), damaged)))
                    .orElse(null);
            return new Tally(sent, values, faults);
        }
        long lost = sent != null && drained ? check.lost(sent) : Math.max(0, check.gaps() - beforeJoining);
        return new Tally(
                sent,
                values,
                new Tally.Faults(lost, check.duplicated(), check.reordered(), check.corrupted() + damagedAtFirst));
    }
}
