package dev.airocbridge.l2cap;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;
import java.util.ArrayList;
import java.util.List;

/** Changes the sizes of enhanced credit-based channels, Core Vol 3, Part A, 4.27 and 4.28. Stack thread. */
final class Reconfiguration {
    private static final int RECONFIGURE_REQ = 0x19;
    private static final int MTU_REDUCED = 1;
    private static final int MPS_REDUCED = 2;
    private static final int INVALID_CID = 3;
    private static final int UNACCEPTABLE = 4;

    private final L2capLink link;
    private final Signalling signalling;

    Reconfiguration(L2capLink link, Signalling signalling) {
        this.link = link;
        this.signalling = signalling;
        signalling.on(RECONFIGURE_REQ, this::onReconfigureRequest);
    }

    /** Changes our receive sizes. The MTU may not shrink, nor the MPS of several channels at once. */
    Pending<Void> request(List<CreditChannel> channels, int mtu, int mps) {
        Require.inRange("the number of channels", channels.size(), 1, CreditChannels.MAX_PER_REQUEST);
        CreditChannels.checkSizes(mtu, mps, CreditChannels.MIN_SIZE);
        ByteWriter request = new ByteWriter().u16(mtu).u16(mps);
        for (CreditChannel channel : channels) {
            Require.that(channel.link == link, "a channel belongs to another link");
            Require.that(channel.isEnhanced(), "only enhanced channels can be reconfigured");
            if (!channel.open) { // the peer can close one at any time, so this is not the caller's mistake
                return link.loop().failed(link.fault().orElseGet(() -> new BluetoothException("a channel has closed")));
            }
            Require.that(mtu >= channel.localMtu, "the MTU may not shrink");
            Require.that(mps >= channel.localMps || channels.size() == 1, "the MPS may shrink on one channel only");
            request.u16(channel.localCid);
        }
        return signalling.request(RECONFIGURE_REQ, request).map(response -> {
            int result = response.u16();
            if (result != 0) {
                throw new BluetoothException(
                        "the peer refused the new sizes with L2CAP result " + result + ": " + describe(result));
            }
            for (CreditChannel channel : channels) {
                channel.localMtu = Math.max(mtu, channel.localMtu);
                channel.localMps = mps;
                tellUser(channel);
            }
            return null;
        });
    }

    private void onReconfigureRequest(int identifier, ByteReader data) {
        int mtu = data.u16();
        int mps = data.u16();
        int count = data.remaining() / 2;
        int result = CreditChannels.areValid(mtu, mps, true) && count >= 1 && count <= CreditChannels.MAX_PER_REQUEST
                ? 0
                : UNACCEPTABLE;
        List<CreditChannel> channels = new ArrayList<>();
        while (result == 0 && data.remaining() >= 2) {
            CreditChannel channel = link.creditChannels().byRemoteCid(data.u16());
            if (channel == null || !channel.isEnhanced()) {
                result = INVALID_CID;
            } else if (mtu < channel.remoteMtu) {
                result = MTU_REDUCED;
            } else if (mps < channel.remoteMps && count > 1) {
                result = MPS_REDUCED;
            } else {
                channels.add(channel);
            }
        }
        // A smaller MPS applies before our response is sent; a larger size may be used only after it.
        if (result == 0) {
            channels.forEach(channel -> channel.remoteMps = Math.min(mps, channel.remoteMps));
        }
        signalling.send(RECONFIGURE_REQ + 1, identifier, new ByteWriter().u16(result));
        if (result == 0) {
            for (CreditChannel channel : channels) {
                channel.remoteMtu = mtu;
                channel.remoteMps = mps;
                tellUser(channel);
            }
        } else {
            link.link().warnings().add("its request to reconfigure channels was refused: " + describe(result));
        }
    }

    private static String describe(int result) {
        return switch (result) {
            case MTU_REDUCED -> "an MTU may not shrink";
            case MPS_REDUCED -> "the MPS may shrink on one channel only";
            case INVALID_CID -> "it names a channel that is not an open, enhanced one";
            default -> "the parameters are unacceptable";
        };
    }

    private static void tellUser(Channel channel) {
        ChannelUser user = channel.user;
        if (user != null) {
            user.onReconfigured();
        }
    }
}
