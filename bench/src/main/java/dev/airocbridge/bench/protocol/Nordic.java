package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.dtm.Carrier;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The protocol of the throughput sample in Nordic's nRF Connect SDK. The central writes one byte to reset the
 * peripheral's counters, streams Write Commands of any content, and reads the counters.
 */
final class Nordic implements Protocol {
    static final Uuid SERVICE = Uuid.parse("0483DADD-6C9D-6CA9-5D41-03AD4FFF4ABB");

    /** The sample's central always writes 495 bytes. */
    static final int MTU = 498;

    private static final Uuid METRICS = Uuid.of16(0x1524);
    private static final int RESET_LENGTH = 1;

    private static final int WRITES_AT = 0;
    private static final int BYTES_AT = 4;
    private static final int RATE_AT = 8;
    private static final int METRICS_LENGTH = 12;

    private final End end;
    private long writes;
    private long bytes;
    private long resetNanos;
    private long latestNanos;
    private boolean ended;

    Nordic(End end) {
        this.end = end;
        this.resetNanos = end.time().nanoTime();
    }

    static Service.Builder service() {
        return Service.primary(SERVICE)
                .add(Characteristic.builder(METRICS, Property.READ, Property.WRITE_WITHOUT_RESPONSE));
    }

    @Override
    public Carrier carrier(boolean fromCentral) {
        return new Carrier(METRICS, false);
    }

    @Override
    public void serve() {
        end.served().onRead(end.local(METRICS), request -> metrics());
    }

    /** The sample's central does nothing until the peripheral has asked for encryption. Older ones cannot pair. */
    @Override
    public void open() {
        if (!end.isCentral() && end.hasRemotePeer()) {
            end.connection().secure(SecurityLevel.ENCRYPTED);
        }
    }

    @Override
    public void start() {
        if (end.isCentral()) {
            end.send(new byte[RESET_LENGTH]);
        }
    }

    @Override
    public void fill(byte[] value, int count) {
        // The values are zeros.
    }

    @Override
    public synchronized void receive(Value value) {
        latestNanos = end.time().nanoTime();
        if (value.length() == RESET_LENGTH) {
            writes = 0;
            bytes = 0;
            resetNanos = latestNanos;
        } else {
            writes++;
            bytes += value.length();
            end.count(value.length());
        }
    }

    private synchronized byte[] metrics() {
        ended |= writes > 0;
        byte[] metrics = new byte[METRICS_LENGTH];
        Bytes.put32(metrics, WRITES_AT, (int) writes);
        Bytes.put32(metrics, BYTES_AT, (int) bytes);
        Bytes.put32(metrics, RATE_AT, (int) (8e9 * bytes / Math.max(1, latestNanos - resetNanos)));
        return metrics;
    }

    @Override
    public synchronized boolean hasEnded() {
        return ended;
    }

    @Override
    public FarEnd finish(long sent) {
        if (!end.isCentral()) {
            return FarEnd.none("Nordic's central reads our counters, and does not say how much it sent");
        }
        Value metrics = Value.of(end.await(end.connection().client().read(end.remote(METRICS, Property.READ))));
        if (metrics.length() < METRICS_LENGTH) {
            return FarEnd.failure("the peer's counters have " + metrics.length() + " bytes, not " + METRICS_LENGTH);
        }
        int missing = (int) sent - metrics.i32(WRITES_AT); // its 32-bit counters may have wrapped
        long received = sent - missing;
        boolean bytesAgree = metrics.i32(BYTES_AT) == (int) (received * end.size());
        return FarEnd.figure(
                        metrics.u32(RATE_AT) / 1e3,
                        "by its count of " + metrics.u32(WRITES_AT) + " writes and " + metrics.u32(BYTES_AT)
                                + " bytes. It checks neither their order nor their content")
                .with(new Tally(
                        sent,
                        received,
                        new Tally.Faults(Math.max(0, missing), Math.max(0, -(long) missing), 0, bytesAgree ? 0 : 1)));
    }

    @Override
    public Tally.@Nullable Faults faults(@Nullable Long sent) {
        return null;
    }

    @Override
    public boolean checksContent() {
        return false;
    }
}
