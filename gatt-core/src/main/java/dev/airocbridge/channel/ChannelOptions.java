package dev.airocbridge.channel;

import dev.airocbridge.hci.util.Require;
import dev.airocbridge.l2cap.CreditChannel;
import dev.airocbridge.l2cap.CreditChannels;
import dev.airocbridge.l2cap.Recombiner;
import dev.airocbridge.security.SecurityLevel;
import java.util.Objects;

/** The receive sizes, credits and security of an {@link L2capChannel}. Immutable. */
public final class ChannelOptions {
    private final int mtu;
    private final int mps;
    private final int credits;
    private final SecurityLevel security;
    private final int maxChannels;

    private ChannelOptions(int mtu, int mps, int credits, SecurityLevel security, int maxChannels) {
        this.mtu = Require.inRange("a channel's MTU", mtu, CreditChannels.MIN_LE_SIZE, CreditChannel.MAX_SDU);
        this.mps = Require.inRange("a channel's MPS", mps, CreditChannels.MIN_LE_SIZE, Recombiner.MAX_PAYLOAD);
        this.credits = Require.inRange("a channel's credits", credits, 1, CreditChannel.MAX_CREDITS);
        this.security = Objects.requireNonNull(security, "the security level");
        this.maxChannels = Require.inRange("the number of channels", maxChannels, 1, 64);
    }

    public static ChannelOptions defaults() {
        return new ChannelOptions(CreditChannel.MAX_SDU, 247, 1024, SecurityLevel.NONE, 16);
    }

    /**
     * The receive MTU, which is the longest SDU that we accept: 23 to 65,535 bytes, and at least 64 in the enhanced
     * form. Default: 65,535.
     */
    public ChannelOptions withMtu(int bytes) {
        return new ChannelOptions(bytes, mps, credits, security, maxChannels);
    }

    /**
     * The receive MPS, which is the longest frame that we accept: 23 to 1024 bytes, and at least 64 in the enhanced
     * form. Default: 247, which fills the longest link layer packet.
     */
    public ChannelOptions withMps(int bytes) {
        return new ChannelOptions(mtu, bytes, credits, security, maxChannels);
    }

    /**
     * The initial credits, which are how many frames the peer may be ahead of our reader: 1 to 65,535. Default: 1024.
     */
    public ChannelOptions withCredits(int frames) {
        return new ChannelOptions(mtu, mps, frames, security, maxChannels);
    }

    /**
     * The minimum security level of the link. A listener refuses peers below it, and opening a channel first encrypts
     * or pairs to reach it. Default: none.
     */
    public ChannelOptions withSecurity(SecurityLevel required) {
        return new ChannelOptions(mtu, mps, credits, required, maxChannels);
    }

    /** The most channels that a listener keeps open with one peer: 1 to 64. Default: 16. */
    public ChannelOptions withMaxChannels(int count) {
        return new ChannelOptions(mtu, mps, credits, security, count);
    }

    public int mtu() {
        return mtu;
    }

    public int mps() {
        return mps;
    }

    public int credits() {
        return credits;
    }

    public SecurityLevel security() {
        return security;
    }

    public int maxChannels() {
        return maxChannels;
    }
}
