package dev.airocbridge.bench.run;

import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.protocol.Selection;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What all runs of a benchmark share.
 *
 * @param length how long each run is measured
 * @param warmup how long it streams before that
 * @param dataLength the longest LE packets to ask for
 * @param characteristic a remote device's characteristic to use in place of the TPUT service's
 * @param timeout how long to wait for a remote device
 * @param channel the PSM of {@link Bearer#L2CAP}, and what our ends of it allow
 * @param selection the protocol and the pace
 */
public record Plan(
        Duration length,
        Duration warmup,
        int dataLength,
        SecurityLevel security,
        Bearer bearer,
        @Nullable Uuid characteristic,
        Duration timeout,
        Channel channel,
        Selection selection) {
    /** The first PSM that is free for applications, with the library's defaults. */
    public static final Channel DEFAULT_CHANNEL = new Channel(
            TputService.PSM,
            ChannelOptions.defaults().mps(),
            ChannelOptions.defaults().credits());

    public static final Plan DEFAULT = new Plan(
            Duration.ofSeconds(5),
            Duration.ofSeconds(1),
            DataLength.MAX_OCTETS,
            SecurityLevel.NONE,
            Bearer.ATT,
            null,
            Duration.ofSeconds(10));

    /** What carries the values. */
    public enum Bearer {
        ATT,
        EATT,
        BR_EDR,
        /** A credit-based channel, with no ATT. */
        L2CAP
    }

    public Plan {
        Require.inRange("the data length", dataLength, DataLength.MIN_OCTETS, DataLength.MAX_OCTETS);
        if (bearer == Bearer.EATT) {
            security = security.and(SecurityLevel.ENCRYPTED); // Core Vol 3, Part G, 5.3.2
        }
    }

    public Plan(
            Duration length,
            Duration warmup,
            int dataLength,
            SecurityLevel security,
            Bearer bearer,
            @Nullable Uuid characteristic,
            Duration timeout) {
        this(length, warmup, dataLength, security, bearer, characteristic, timeout, DEFAULT_CHANNEL, Selection.DEFAULT);
    }

    public Plan withChannel(Channel other) {
        return new Plan(length, warmup, dataLength, security, bearer, characteristic, timeout, other, selection);
    }

    public Plan withSelection(Selection other) {
        return new Plan(length, warmup, dataLength, security, bearer, characteristic, timeout, channel, other);
    }

    public Plan withTimes(Duration newLength, Duration newWarmup) {
        return new Plan(
                newLength, newWarmup, dataLength, security, bearer, characteristic, timeout, channel, selection);
    }

    boolean usesChannel() {
        return bearer == Bearer.L2CAP;
    }

    boolean isLe() {
        return bearer != Bearer.BR_EDR;
    }
}
