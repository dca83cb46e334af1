package dev.airocbridge.bench;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.BleHost;
import java.util.function.Consumer;

/**
 * The far end of a benchmark over an L2CAP credit-based channel. It sends {@link NumberedValues} on each channel that a
 * peer opens, as fast as the peer's credits allow, and discards what it receives. It runs on the stack's thread.
 */
public final class ChannelStream {
    private final L2capChannel channel;
    private final int length;
    private final Claim claim = Claim.create();
    private int count;
    private long received;

    private ChannelStream(L2capChannel channel, int length) {
        this.channel = channel;
        this.length = length;
    }

    /**
     * Listens on a PSM until the registration is closed. The log is called on the stack's thread, and must not wait.
     *
     * @param size the bytes in an SDU, 4 to 65,535. It is cut to the peer's MTU
     */
    public static Registration listen(BleHost host, int psm, ChannelOptions options, int size, Consumer<String> log) {
        Require.inRange("the SDU size", size, NumberedValues.MIN_LENGTH, NumberedValues.MAX_LENGTH);
        return host.listenForChannels(psm, options, channel -> {
            int length = Math.min(size, channel.sendMtu());
            log.accept(
                    length == size
                            ? "streaming " + size + "-byte SDUs on PSM " + psm
                            : "warning: SDUs are cut from " + size + " to " + length + " bytes, to fit the peer's MTU");
            new ChannelStream(channel, length).start(log);
        });
    }

    private void start(Consumer<String> log) {
        channel.onSdu(sdu -> received++);
        channel.onCongestion(congested -> fill());
        channel.closed()
                .thenRun(() -> log.accept("the channel closed after " + channel.metric(ChannelMetric.SDUS_SENT)
                        + " SDUs were sent and " + received + " received"));
        fill();
    }

    private void fill() {
        while (channel.tryClaim(length, claim) == SendResult.ACCEPTED) {
            NumberedValues.fill(claim, count++).commit();
        }
    }
}
