package dev.airocbridge.cli.bench;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.hci.util.Require;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a credit-based channel, for {@code bench} and {@code stream}. Each implies {@code --l2cap}. */
final class ChannelMixin {
    @Option(
            names = "--l2cap",
            order = BenchCommand.RUN,
            description = "Send SDUs on an L2CAP credit-based channel. --size may then be up to 65535.")
    private boolean l2cap;

    @Option(
            names = "--psm",
            paramLabel = "N",
            order = BenchCommand.RUN,
            description = "The channel's PSM, 1 to 255, in decimal or with 0x. Default: 128.")
    private @Nullable String psm;

    @Option(
            names = "--mps",
            paramLabel = "BYTES",
            order = BenchCommand.RUN,
            description = "The longest frame that we take on the channel, 23 to 1024. Default: 247.")
    private @Nullable Integer mps;

    @Option(
            names = "--credits",
            paramLabel = "N",
            order = BenchCommand.RUN,
            description = "The credits that we grant on the channel, 1 to 65535. Default: 1024.")
    private @Nullable Integer credits;

    boolean isOn() {
        return l2cap || psm != null || mps != null || credits != null;
    }

    int longestValue() {
        return isOn() ? Channel.MOST : AttBearer.MAX_VALUE_LENGTH;
    }

    Channel channel() {
        Channel usual = Plan.DEFAULT_CHANNEL;
        return new Channel(
                psm == null ? usual.psm() : parsePsm(psm),
                mps == null ? usual.mps() : Require.inRange("--mps", mps, 23, 1024),
                credits == null ? usual.credits() : Require.inRange("--credits", credits, 1, Channel.MOST));
    }

    private static int parsePsm(String text) {
        boolean hex = text.matches("0[xX]\\p{XDigit}{1,7}");
        Require.that(hex || text.matches("\\d{1,9}"), "--psm must be a number from 1 to 255, such as 128 or 0x80");
        return Require.inRange("--psm", hex ? Integer.parseInt(text.substring(2), 16) : Integer.parseInt(text), 1, 255);
    }
}
