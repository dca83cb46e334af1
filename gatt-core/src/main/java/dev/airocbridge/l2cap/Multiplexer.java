package dev.airocbridge.l2cap;

import dev.airocbridge.hci.acl.PduSource;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A link's channels. The first is the signalling channel, which has priority: the peer would drop a frame that overtook
 * the response which opens its channel. The others form two groups, and send in turn within each: the application's
 * channels, and those of the stack's protocols. After each frame of the application's, the protocols may send as many
 * bytes. So a short ATT or SMP PDU, which has a deadline, waits for one such frame however many channels stream.
 */
final class Multiplexer implements PduSource {
    private volatile Channel[] channels = {};
    private int protocolTurn;
    private int applicationTurn;
    private int owedToProtocols;
    private @Nullable Channel chosen;
    private int chosenAt;
    private int chosenSize;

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
        boolean applicationsFirst = owedToProtocols == 0;
        int size = peekInTurn(all, applicationsFirst);
        if (size == 0) {
            size = peekInTurn(all, !applicationsFirst);
        }
        // Asked last, so that a frame which was queued after a signalling response is never seen without it.
        int signal = all.length == 0 ? 0 : all[0].peekFrame();
        if (signal == 0) {
            return size;
        }
        chosen = all[0];
        chosenAt = 0;
        return signal;
    }

    private int peekInTurn(Channel[] all, boolean applications) {
        int turn = applications ? applicationTurn : protocolTurn;
        for (int left = all.length - 1; left > 0; left--) {
            turn = turn + 1 < all.length ? turn + 1 : 1;
            int size = all[turn].forApplication == applications ? all[turn].peekFrame() : 0;
            if (size > 0) {
                chosen = all[turn];
                chosenAt = turn;
                chosenSize = size;
                return size;
            }
        }
        return 0;
    }

    /** A turn passes only here, so a channel does not lose it to the signalling channel. */
    @Override
    public void take(byte[] target, int offset) {
        if (chosen == null) {
            return;
        }
        if (chosen.forApplication) {
            applicationTurn = chosenAt;
            owedToProtocols = chosenSize;
        } else if (chosenAt > 0) {
            protocolTurn = chosenAt;
            owedToProtocols = Math.max(0, owedToProtocols - chosenSize);
        }
        chosen.takeFrame(target, offset);
    }
}
