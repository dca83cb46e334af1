package dev.airocbridge.l2cap;

import dev.airocbridge.hci.acl.PduSource;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A link's channels. They send in turn, so a response waits for at most one frame of each other channel. The first is
 * the signalling channel, which has priority: the peer would drop a frame that overtook the response which opens its
 * channel.
 */
final class Multiplexer implements PduSource {
    private volatile Channel[] channels = {};
    private int turn;
    private @Nullable Channel chosen;

    void add(Channel channel) {
        Channel[] grown = Arrays.copyOf(channels, channels.length + 1);
        grown[grown.length - 1] = channel;
        channels = grown;
    }

    void remove(Channel channel) {
        channels = Arrays.stream(channels).filter(other -> other != channel).toArray(Channel[]::new);
    }

    /** The channels, as an array that must not be changed. */
    Channel[] all() {
        return channels;
    }

    @Nullable
    Channel byLocalCid(int cid) {
        for (Channel channel : channels) {
            if (channel.localCid == cid) {
                return channel;
            }
        }
        return null;
    }

    @Nullable
    Channel dynamicByRemoteCid(int cid) {
        for (Channel channel : channels) {
            if (channel.remoteCid == cid && !channel.isFixed()) {
                return channel;
            }
        }
        return null;
    }

    @Override
    public int peek() {
        Channel[] all = channels;
        int size = peekInTurn(all);
        // Asked last, so that a frame which was queued after a signalling response is never seen without it.
        int signal = all.length == 0 ? 0 : all[0].peekFrame();
        if (signal == 0) {
            return size;
        }
        chosen = all[0];
        return signal;
    }

    private int peekInTurn(Channel[] all) {
        for (int left = all.length - 1; left > 0; left--) {
            turn = turn + 1 < all.length ? turn + 1 : 1;
            int size = all[turn].peekFrame();
            if (size > 0) {
                chosen = all[turn];
                return size;
            }
        }
        return 0;
    }

    @Override
    public void take(byte[] target, int offset) {
        if (chosen != null) {
            chosen.takeFrame(target, offset);
        }
    }
}
