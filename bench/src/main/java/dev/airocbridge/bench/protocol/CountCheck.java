package dev.airocbridge.bench.protocol;

import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.SequenceCheck;
import dev.airocbridge.bench.result.Tally;
import java.util.Optional;

/**
 * Checks the count alone, in values whose other bytes are a remote device's own. The first four bytes might just as well
 * be a sensor's reading, so the result stands only if they behaved like a count. It allocates nothing for a value.
 */
final class CountCheck {
    private static final int SMALL_STEP = 255;
    private static final int FEWEST_STEPS = 3;

    private final Counts whole = new Counts();

    /**
     * Checks a count of 8 or 16 bits with other data behind it. Such a count is recognised when the 32 bits fall while
     * the low byte rises by 1.
     */
    private final Counts lowByte = new Counts();

    private boolean narrow;
    private boolean seen;
    private int previous;
    private long steps;
    private long stepsOfOne;
    private long smallSteps;
    private long backwardSteps;

    /** Counts from 0, wherever the device's count began. */
    private static final class Counts {
        final SequenceCheck check = new SequenceCheck(NumberedValues.MIN_LENGTH);
        private final byte[] value = new byte[NumberedValues.MIN_LENGTH];
        private int count;

        void step(int step) {
            count += step;
            check.accept(NumberedValues.fill(value, count), 0, value.length);
        }
    }

    void accept(int count) {
        int step = count - previous;
        previous = count;
        if (!seen) {
            seen = true;
            return;
        }
        steps++;
        stepsOfOne += step == 1 ? 1 : 0;
        backwardSteps += step < 0 ? 1 : 0;
        narrow |= step < 0 && (byte) step == 1;
        if (step > 0 && step <= SMALL_STEP && ++smallSteps == 1) { // a header may come before the first count
            whole.step(0);
            lowByte.step(0);
        }
        if (smallSteps > 0) {
            whole.step(step);
            lowByte.step((byte) step);
        }
    }

    /** The faults, or empty if the bytes did not behave like a count. They still do if most are lost, or come twice. */
    Optional<Tally.Faults> faults() {
        if (steps < FEWEST_STEPS
                || stepsOfOne < 0.1 * steps
                || smallSteps < 0.45 * steps
                || backwardSteps > 0.25 * steps) {
            return Optional.empty();
        }
        SequenceCheck check = narrow ? lowByte.check : whole.check;
        return Optional.of(new Tally.Faults(check.gaps(), check.duplicated(), check.reordered(), check.corrupted()));
    }
}
