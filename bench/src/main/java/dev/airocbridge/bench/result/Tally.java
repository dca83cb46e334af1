package dev.airocbridge.bench.result;

import org.jspecify.annotations.Nullable;

/**
 * What became of the values of a whole run, warm-up included. A null is a count that only a remote device could know.
 *
 * @param faults null if the values could not be checked
 */
public record Tally(
        @Nullable Long sent,
        @Nullable Long received,
        @Nullable Faults faults) {
    public record Faults(long lost, long duplicated, long reordered, long corrupted) {
        public boolean any() {
            return total() > 0;
        }

        public long total() {
            return lost + duplicated + reordered + corrupted;
        }

        Faults plus(Faults other) {
            return new Faults(
                    lost + other.lost,
                    duplicated + other.duplicated,
                    reordered + other.reordered,
                    corrupted + other.corrupted);
        }

        @Override
        public String toString() {
            return lost + " lost, " + duplicated + " duplicated, " + reordered + " reordered, " + corrupted
                    + " corrupted";
        }
    }

    public Tally plus(Tally other) {
        return new Tally(
                sum(sent, other.sent),
                sum(received, other.received),
                faults == null || other.faults == null ? null : faults.plus(other.faults));
    }

    private static @Nullable Long sum(@Nullable Long one, @Nullable Long other) {
        return one == null || other == null ? null : Long.valueOf(one + other);
    }

    @Override
    public String toString() {
        String counts = (sent == null ? "" : sent + " sent")
                + (sent == null || received == null ? "" : ", ")
                + (received == null ? "" : received + " received");
        return counts + "; " + (faults == null ? "loss was not checked" : faults);
    }
}
