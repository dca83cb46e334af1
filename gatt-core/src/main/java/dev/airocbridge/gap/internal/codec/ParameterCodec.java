package dev.airocbridge.gap.internal.codec;

import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DutyCycle;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Optional;

/** The four 16-bit connection parameters, laid out alike in HCI and in L2CAP signalling. */
public final class ParameterCodec {
    /** The longest connection interval: 4 s, in steps of 1.25 ms. */
    private static final int LONGEST_INTERVAL = 3200;

    /**
     * The longest time between a peripheral's packets: 16 s, in steps of 1.25 ms. It must be heard twice within the
     * longest supervision timeout.
     */
    private static final int LONGEST_SILENCE = 12_800;

    private ParameterCodec() {}

    public static byte[] encode(ConnectionParameters parameters) {
        return new ByteWriter()
                .u16(TimeStep.INTERVAL.count(parameters.minInterval()))
                .u16(TimeStep.INTERVAL.count(parameters.maxInterval()))
                .u16(parameters.latency())
                .u16(TimeStep.TIMEOUT.count(parameters.supervisionTimeout()))
                .toArray();
    }

    /** A scan's interval and window. One radio listens on the PHYs in turn, so the interval has room for each window. */
    public static byte[] encode(DutyCycle duty, int phys) {
        int window = TimeStep.SLOT.count(duty.window());
        return new ByteWriter()
                .u16(Math.max(TimeStep.SLOT.count(duty.interval()), phys * window))
                .u16(window)
                .toArray();
    }

    /** Decodes the parameters. Empty if the values break the specification's rules. */
    public static Optional<ConnectionParameters> decode(ByteReader in) {
        try {
            return Optional.of(new ConnectionParameters(
                    TimeStep.INTERVAL.times(in.u16()),
                    TimeStep.INTERVAL.times(in.u16()),
                    in.u16(),
                    TimeStep.TIMEOUT.times(in.u16())));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /**
     * The parameters with the connection event lengths that HCI wants after them. Some controllers end each event at
     * the greatest length, so that is the whole interval.
     */
    public static byte[] encodeForHci(ConnectionParameters parameters) {
        return new ByteWriter()
                .bytes(encode(parameters))
                .u16(0)
                .u16(TimeStep.SLOT.count(parameters.maxInterval()))
                .toArray();
    }

    /**
     * Decodes the timing in an event. Impossible values are clamped, since deadlines follow from them and a request
     * could otherwise wait for months.
     */
    public static ConnectionTiming decodeTiming(ByteReader in) {
        int interval = Math.min(in.u16(), LONGEST_INTERVAL);
        int latency = Math.min(in.u16(), LONGEST_SILENCE / Math.max(1, interval) - 1);
        return new ConnectionTiming(TimeStep.INTERVAL.times(interval), latency, TimeStep.TIMEOUT.times(in.u16()));
    }
}
