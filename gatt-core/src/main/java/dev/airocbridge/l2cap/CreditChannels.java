package dev.airocbridge.l2cap;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Opens, accepts and reconfigures enhanced credit-based channels, Core Vol 3, Part A, 4.24 to 4.28. Stack thread. */
public final class CreditChannels {
    public static final int MAX_PER_REQUEST = 5;
    public static final int MIN_SIZE = 64;

    private static final int LE_CREDIT_BASED_CONNECTION_REQ = 0x14;
    private static final int CONNECTION_REQ = 0x17;
    private static final int RECONFIGURE_REQ = 0x19;
    private static final int RESULT_OFFSET = 6;
    private static final int MAX_MPS = 65_533;
    private static final int MTU_REDUCED = 1;
    private static final int MPS_REDUCED = 2;
    private static final int INVALID_CID = 3;
    private static final int UNACCEPTABLE = 4;

    private final L2capLink link;
    private final Signalling signalling;
    private final Map<Integer, Acceptor> acceptors = new HashMap<>();

    /** Answers the peer's requests for one SPSM. */
    public interface Acceptor {
        Offer onRequest(int count, int peerMtu);

        /** Binds a user to a channel that was accepted. */
        void onOpened(CreditChannel channel);
    }

    /** How many channels to accept, with our receive sizes, and the {@link CreditResult} for any beyond them. */
    public record Offer(int count, int mtu, int mps, int refusal) {
        public static Offer refuse(int result) {
            return new Offer(0, MIN_SIZE, MIN_SIZE, result);
        }
    }

    /** The channels that opened, and the peer's {@link CreditResult}. */
    public record Outcome(List<CreditChannel> channels, int result) {}

    CreditChannels(L2capLink link, Signalling signalling) {
        this.link = link;
        this.signalling = signalling;
        signalling.on(CONNECTION_REQ, this::onConnectionRequest);
        signalling.on(RECONFIGURE_REQ, this::onReconfigureRequest);
        signalling.onCredits((cid, count) -> {
            if (link.channels().dynamicByRemoteCid(cid) instanceof CreditChannel channel) {
                channel.addCredits(count);
            }
        });
        if (link.isLe()) { // no protocol of ours uses the older, single-channel form
            signalling.on(
                    LE_CREDIT_BASED_CONNECTION_REQ,
                    (identifier, data) -> signalling.send(
                            LE_CREDIT_BASED_CONNECTION_REQ + 1,
                            identifier,
                            new ByteWriter().zeros(8).u16(CreditResult.SPSM_NOT_SUPPORTED)));
        }
    }

    public void listen(int spsm, Acceptor acceptor) {
        acceptors.put(spsm, acceptor);
    }

    /** The caller binds the channels when the result completes, which is before their first frame. */
    public Pending<Outcome> open(int spsm, int count, int mtu, int mps) {
        Require.inRange("the number of channels", count, 1, MAX_PER_REQUEST);
        checkSizes(mtu, mps);
        ByteWriter request = new ByteWriter().u16(spsm).u16(mtu).u16(mps).u16(CreditChannel.INITIAL_CREDITS);
        List<CreditChannel> asked = new ArrayList<>();
        for (int cid : link.freeCids(count)) {
            CreditChannel channel = new CreditChannel(link, cid, mtu, mps);
            link.channels().add(channel);
            asked.add(channel);
            request.u16(cid);
        }
        if (asked.isEmpty()) {
            return link.loop().completed(new Outcome(List.of(), CreditResult.NO_RESOURCES));
        }
        Pending<Outcome> outcome = signalling
                .request(
                        CONNECTION_REQ,
                        request,
                        data -> data.length >= RESULT_OFFSET + 2
                                && CreditResult.isPending(Bytes.u16(data, RESULT_OFFSET)))
                .map(response -> onConnectionResponse(asked, response));
        outcome.whenComplete((value, failure) ->
                asked.stream().filter(channel -> channel.remoteCid == 0).forEach(link::remove));
        return outcome;
    }

    private Outcome onConnectionResponse(List<CreditChannel> asked, ByteReader response) {
        int mtu = response.u16();
        int mps = response.u16();
        int credits = response.u16();
        int result = response.u16();
        List<CreditChannel> opened = new ArrayList<>();
        for (CreditChannel channel : asked) {
            int cid = response.remaining() >= 2 && CreditResult.mayOpenSome(result) ? response.u16() : 0;
            Channel holder = link.isDynamicCid(cid) ? link.channels().dynamicByRemoteCid(cid) : null;
            if (holder != null) { // neither of the two may be used, 4.26
                holder.close();
                opened.removeIf(holder::equals);
            } else if (link.isDynamicCid(cid)) {
                channel.connect(cid, mtu, mps, credits);
                opened.add(channel);
            }
        }
        if (!opened.isEmpty() && !areValid(mtu, mps)) {
            opened.forEach(Channel::close);
            throw new MalformedPacketException("the peer answered with MTU " + mtu + " and MPS " + mps);
        }
        return new Outcome(opened, result);
    }

    private void onConnectionRequest(int identifier, ByteReader data) {
        Acceptor acceptor = acceptors.get(data.u16());
        int mtu = data.u16();
        int mps = data.u16();
        int credits = data.u16();
        int count = data.remaining() / 2;
        Offer offer;
        if (count == 0 || count > MAX_PER_REQUEST || data.remaining() % 2 != 0 || !areValid(mtu, mps)) {
            offer = Offer.refuse(CreditResult.INVALID_PARAMETERS);
        } else {
            offer = acceptor == null ? Offer.refuse(CreditResult.SPSM_NOT_SUPPORTED) : acceptor.onRequest(count, mtu);
        }
        int[] free = link.freeCids(offer.count());
        int result = count == 0 ? offer.refusal() : CreditResult.SUCCESS;
        List<CreditChannel> opened = new ArrayList<>();
        ByteWriter cids = new ByteWriter();
        for (int i = 0; i < Math.min(count, MAX_PER_REQUEST); i++) {
            int peerCid = data.u16();
            int verdict = opened.size() < free.length ? checkPeerCid(peerCid) : offer.refusal();
            if (verdict == CreditResult.SUCCESS) {
                CreditChannel channel = new CreditChannel(link, free[opened.size()], offer.mtu(), offer.mps());
                channel.connect(peerCid, mtu, mps, credits);
                link.channels().add(channel);
                opened.add(channel);
                cids.u16(channel.localCid);
            } else {
                result = verdict;
                cids.u16(0);
            }
        }
        ByteWriter response = opened.isEmpty()
                ? new ByteWriter().zeros(RESULT_OFFSET)
                : new ByteWriter().u16(offer.mtu()).u16(offer.mps()).u16(CreditChannel.INITIAL_CREDITS);
        signalling.send(CONNECTION_REQ + 1, identifier, response.u16(result).bytes(cids.toArray()));
        if (acceptor != null) {
            opened.forEach(acceptor::onOpened);
        }
    }

    private int checkPeerCid(int cid) {
        if (!link.isDynamicCid(cid)) {
            return CreditResult.INVALID_SOURCE_CID;
        }
        return link.channels().dynamicByRemoteCid(cid) == null ? CreditResult.SUCCESS : CreditResult.SOURCE_CID_IN_USE;
    }

    /** Changes our receive sizes. The MTU may not shrink, nor the MPS of several channels at once. */
    public Pending<Void> reconfigure(List<CreditChannel> channels, int mtu, int mps) {
        Require.inRange("the number of channels", channels.size(), 1, MAX_PER_REQUEST);
        checkSizes(mtu, mps);
        ByteWriter request = new ByteWriter().u16(mtu).u16(mps);
        for (CreditChannel channel : channels) {
            Require.that(channel.link == link, "a channel belongs to another link");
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
                throw new BluetoothException("the peer refused the new sizes with L2CAP result " + result);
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
        int result = areValid(mtu, mps) && count >= 1 && count <= MAX_PER_REQUEST ? 0 : UNACCEPTABLE;
        List<CreditChannel> channels = new ArrayList<>();
        while (result == 0 && data.remaining() >= 2) {
            if (!(link.channels().dynamicByRemoteCid(data.u16()) instanceof CreditChannel channel)) {
                result = INVALID_CID;
            } else if (mtu < channel.remoteMtu) {
                result = MTU_REDUCED;
            } else if (mps < channel.remoteMps && count > 1) {
                result = MPS_REDUCED;
            } else {
                channels.add(channel);
            }
        }
        // A smaller MPS binds before our answer; a larger size may be used only after it.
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
        }
    }

    private static void tellUser(Channel channel) {
        ChannelUser user = channel.user;
        if (user != null) {
            user.onReconfigured();
        }
    }

    private static boolean areValid(int mtu, int mps) {
        return mtu >= MIN_SIZE && mps >= MIN_SIZE && mps <= MAX_MPS;
    }

    private static void checkSizes(int mtu, int mps) {
        Require.inRange("the MTU", mtu, MIN_SIZE, Recombiner.MAX_PAYLOAD);
        Require.inRange("the MPS", mps, MIN_SIZE, Recombiner.MAX_PAYLOAD);
    }
}
