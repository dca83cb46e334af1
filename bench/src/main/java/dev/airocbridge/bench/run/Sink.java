package dev.airocbridge.bench.run;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.SequenceCheck;
import dev.airocbridge.bench.result.Tally;
import org.jspecify.annotations.Nullable;

/** The receiving end of a stream. The stack's thread feeds it, and the benchmark's reads it. */
final class Sink {
    private static final int SELF_CHECKING_LENGTH = 8;

    private final boolean remote;
    private @Nullable SequenceCheck check;
    private long values;
    private long bytes;

    /** A bonded server may start before we listen, so the counts below the first intact one are not lost. */
    private long beforeJoining;

    private long damagedAtFirst;

    private Sink(@Nullable SequenceCheck check) {
        this.check = check;
        this.remote = check == null;
    }

    static Sink expecting(int size) {
        return new Sink(new SequenceCheck(size));
    }

    /** A remote device's values are checked if they turn out to be ours, as those of {@code airoc stream} are. */
    static Sink forRemoteSender() {
        return new Sink(null);
    }

    synchronized void accept(Value value) {
        if (remote && values == 0 && isNumbered(value, 0)) {
            check = new SequenceCheck(value.length());
        } else if (check == null
                && value.length() >= SELF_CHECKING_LENGTH
                && value.i32(0) > 0
                && isNumbered(value, value.i32(0))) {
            check = new SequenceCheck(value.length());
            beforeJoining = value.i32(0);
            damagedAtFirst = Math.min(values, beforeJoining);
        } else if (remote && values == 1 && value.length() < SELF_CHECKING_LENGTH && !isNumbered(value, 1)) {
            check = null; // the first was a zero by chance
        }
        if (check != null) {
            check.accept(value);
        }
        values++;
        bytes += value.length();
    }

    private static boolean isNumbered(Value value, int count) {
        return NumberedValues.isIntact(value.array(), value.offset(), value.length()) && value.i32(0) == count;
    }

    synchronized long values() {
        return values;
    }

    synchronized long bytes() {
        return bytes;
    }

    /** @param drained whether all that was sent has had time to arrive */
    synchronized Tally tally(@Nullable Long sent, boolean drained) {
        if (check == null) {
            return new Tally(sent, values, null);
        }
        long lost = sent != null && drained ? check.lost(sent) : Math.max(0, check.gaps() - beforeJoining);
        return new Tally(
                sent,
                values,
                new Tally.Faults(lost, check.duplicated(), check.reordered(), check.corrupted() + damagedAtFirst));
    }
}
