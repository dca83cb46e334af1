package dev.airocbridge.bench.jmh;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.Claim;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.L2capChannel;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One value from the public call to the port's write, with its credit's return, all on one thread. */
@State(Scope.Thread)
public class SendBenchmark {
    static final int BATCH = 128;

    /** What is sent. */
    public enum Path {
        NOTIFY_244,
        CLAIM_244,
        FRAGMENTED_512,
        PACKED_8,
        WRITE_COMMAND_244,
        EATT_240,
        EATT_PACKED_8,
        /** As long as {@link #NOTIFY_244}, and in one ACL packet too, so their ratio is that of the cost of a byte. */
        SDU_244,
        SDU_CLAIM_244,
        SDU_SEGMENTED_512
    }

    @Param
    public Path path;

    private final Claim claim = Claim.create();
    private Station station;
    private ValueSender sender;
    private L2capChannel channel;
    private byte[] value;
    private long accepted;

    @Setup
    public void setUp() {
        station = new Station(1, Station.Extra.of(path), path.name().contains("PACKED"));
        sender = (path == Path.WRITE_COMMAND_244 ? station.writeCommands : station.notifications).get(0);
        channel = station.connections.get(0).channels().stream().findFirst().orElse(null);
        value = new byte[Integer.parseInt(path.name().replaceFirst(".*_", ""))];
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void send() {
        for (int half = 0; half < 2; half++) {
            for (int i = 0; i < BATCH / 2; i++) {
                if (path == Path.CLAIM_244) {
                    sender.tryClaim(value.length, claim).check();
                    NumberedValues.fill(claim, i).commit();
                } else if (path == Path.SDU_CLAIM_244) {
                    channel.tryClaim(value.length, claim).check();
                    NumberedValues.fill(claim, i).commit();
                } else if (channel != null) {
                    channel.trySend(value).check();
                } else {
                    sender.trySend(value).check();
                }
            }
            station.run();
        }
        accepted += BATCH;
    }

    @TearDown
    public void checkThatAllWasSent() {
        long sent = Station.Extra.of(path) == Station.Extra.SDU
                ? station.host.metric(ChannelMetric.SDUS_SENT)
                : station.host.metric(AttMetric.NOTIFICATIONS_SENT)
                        + station.host.metric(AttMetric.WRITE_COMMANDS_SENT);
        boolean packed = station.host.metric(AttMetric.MULTI_NOTIFICATIONS_SENT) > 0;
        if (sent != accepted
                || packed != path.name().contains("PACKED")
                || sender.bearer().isEnhanced() != path.name().startsWith("EATT")) {
            throw new IllegalStateException(path + ": " + sent + " of " + accepted + " sent; packed: " + packed);
        }
    }
}
