package dev.airocbridge.l2cap;

import dev.airocbridge.hci.acl.PduSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A link's channels. The first is the signalling channel, which has priority: the peer would drop a frame that overtook
 * the response which opens its channel. The others form two groups, and send in turn within each: the application's
 * channels, and those of the stack's protocols. After each frame of the application's, the protocols may send as many
 * bytes. So a short ATT or SMP PDU, which has a deadline, waits for one such frame however many channels stream.
 */
final class Multiplexer implements PduSource {
    private static final Channel[] NONE = {};

    private final Group protocols = new Group();
    private final Group applications = new Group();
    private volatile Channel[] channels = NONE;
    private int owedToProtocols;

    // What the last peek chose.
    private @Nullable Channel signalling;
    private Group group = protocols;
    private int size;

    void add(Channel channel) {
        Channel[] grown = Arrays.copyOf(channels, channels.length + 1);
        grown[grown.length - 1] = channel;
        channels = grown;
        regroup();
    }

    void remove(Channel channel) {
        channels = Arrays.stream(channels).filter(other -> other != channel).toArray(Channel[]::new);
        regroup();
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

    /** Sorts the channels into their groups. A channel belongs to none until it has a user. */
    void regroup() {
        protocols.members = withUser(false);
        applications.members = withUser(true);
    }

    private Channel[] withUser(boolean application) {
        List<Channel> found = new ArrayList<>();
        for (int i = 1; i < channels.length; i++) {
            ChannelUser user = channels[i].user;
            if (user != null && user.isApplication() == application) {
                found.add(channels[i]);
            }
        }
        return found.toArray(NONE);
    }

    @Override
    public int peek() {
        group = owedToProtocols == 0 ? applications : protocols;
        size = group.peek();
        if (size == 0) {
            group = group == protocols ? applications : protocols;
            size = group.peek();
        }
        // Asked last, so that a frame which was queued after a signalling response is never seen without it.
        Channel[] all = channels;
        int signal = all.length == 0 ? 0 : all[0].peekFrame();
        signalling = signal == 0 ? null : all[0];
        return signal == 0 ? size : signal;
    }

    @Override
    public void take(byte[] target, int offset) {
        if (signalling != null) {
            signalling.takeFrame(target, offset);
        } else {
            owedToProtocols = group == applications ? size : Math.max(0, owedToProtocols - size);
            group.take(target, offset);
        }
    }

    /** Channels that send in turn. */
    private static final class Group implements PduSource {
        volatile Channel[] members = NONE;
        private int turn = -1;
        private @Nullable Channel chosen;
        private int chosenAt;

        @Override
        public int peek() {
            Channel[] all = members;
            int at = turn;
            for (int left = all.length; left > 0; left--) {
                at = at + 1 < all.length ? at + 1 : 0;
                int size = all[at].peekFrame();
                if (size > 0) {
                    chosen = all[at];
                    chosenAt = at;
                    return size;
                }
            }
            return 0;
        }

        /** A turn passes only here, so a channel does not lose it to the signalling channel. */
        @Override
        public void take(byte[] target, int offset) {
            if (chosen != null) {
                turn = chosenAt;
                chosen.takeFrame(target, offset);
            }
        }
    }
}
