package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.SequenceCheck;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.dtm.Carrier;
import org.jspecify.annotations.Nullable;

/**
 * The protocol of Infineon's GATT throughput example, which is nothing but values. Ours are {@link NumberedValues}. A
 * remote device's are checked whole if their filler is ours, or else by their count, if they have one.
 */
final class Tput implements Protocol {
    /** A shorter value has so little filler that it may match ours by chance. */
    private static final int SELF_CHECKING_LENGTH = 8;

    private final End end;
    private final CountCheck littleEndian = new CountCheck();
    private final CountCheck bigEndian = new CountCheck();
    private @Nullable SequenceCheck check;
    private long values;

    /** A bonded server may start before we listen, so the counts below the first intact one are not lost. */
    private long beforeJoining;

    private long damagedAtFirst;
    private long shortAndIntact;

    Tput(End end) {
        this.end = end;
    }

    @Override
    public Carrier carrier(boolean fromCentral) {
        return fromCentral ? new Carrier(TputService.WRITE_ME, false) : new Carrier(TputService.NOTIFY, true);
    }

    @Override
    public synchronized void start() {
        if (!end.hasRemotePeer()) {
            check = new SequenceCheck(end.size());
        }
    }

    @Override
    public void fill(byte[] value, int count) {
        NumberedValues.fill(value, count);
    }

    @Override
    public synchronized void receive(Value value) {
        if (check == null && value.length() >= NumberedValues.MIN_LENGTH) {
            receiveUnknown(value);
        }
        if (check != null) {
            check.accept(value);
        }
        values++;
        end.count(value.length());
    }

    private void receiveUnknown(Value value) {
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

    @Override
    public synchronized boolean checksContent() {
        return check != null || 2 * shortAndIntact > values;
    }

    @Override
    public synchronized Tally.@Nullable Faults faults(@Nullable Long sent) {
        if (check == null) {
            long damaged = checksContent() ? values - shortAndIntact : 0;
            return littleEndian
                    .faults()
                    .or(bigEndian::faults)
                    .map(found -> new Tally.Faults(
                            found.lost(), found.duplicated(), found.reordered(), Math.max(found.corrupted(), damaged)))
                    .orElse(null);
        }
        long lost = sent != null ? check.lost(sent) : Math.max(0, check.gaps() - beforeJoining);
        return new Tally.Faults(lost, check.duplicated(), check.reordered(), check.corrupted() + damagedAtFirst);
    }
}
