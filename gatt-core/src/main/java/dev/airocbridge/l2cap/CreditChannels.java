package dev.airocbridge.l2cap;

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
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Opens and accepts credit-based channels, Core Vol 3, Part A, 4.22 to 4.26: one at a time in the LE form, and up to five
 * in the enhanced form. Stack thread.
 */
public final class CreditChannels {
    public static final int MAX_PER_REQUEST = 5;

    /** The least MTU and MPS in the enhanced form. */
    public static final int MIN_SIZE = 64;

    /** The least MTU and MPS in the LE form. */
    public static final int MIN_LE_SIZE = 23;

    private static final int LE_CONNECTION_REQ = 0x14;
    private static final int CONNECTION_REQ = 0x17;
    private static final int RESULT_OFFSET = 6;
    private static final int MAX_MPS = 65_533;

    private final L2capLink link;
    private final Signalling signalling;
    private final Reconfiguration reconfiguration;
    private final Map<Integer, Acceptor> acceptors = new HashMap<>();
    private IntFunction<@Nullable Acceptor> otherAcceptors = spsm -> null;

    /** Answers the peer's requests for one SPSM. */
    public interface Acceptor {
        /** A request in the enhanced form. */
        Offer onRequest(int count, int peerMtu);

        /** A request in the LE form. */
        default Offer onLeRequest() {
            return Offer.refuse(CreditResult.SPSM_NOT_SUPPORTED);
        }

        /** The credits with which the peer starts. */
        default int credits() {
            return CreditChannel.INITIAL_CREDITS;
        }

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

    /** What one side says that it can receive, in the order of every request and response. */
    public record Sizes(int mtu, int mps, int credits) {
        private static final Sizes NONE = new Sizes(0, 0, 0);

        private static Sizes read(ByteReader data) {
            return new Sizes(data.u16(), data.u16(), data.u16());
        }

        private ByteWriter writeTo(ByteWriter data) {
            return data.u16(mtu).u16(mps).u16(credits);
        }
    }

    /** Our answer to a request: our identifier for each of the peer's, or 0 for a channel that is refused. */
    private record Answer(Sizes sizes, int result, ByteWriter cids) {}

    CreditChannels(L2capLink link, Signalling signalling) {
        this.link = link;
        this.signalling = signalling;
        reconfiguration = new Reconfiguration(link, signalling);
        signalling.on(CONNECTION_REQ, this::onEnhancedRequest);
        signalling.onCredits((cid, count) -> {
            CreditChannel channel = byRemoteCid(cid);
            if (channel != null) { // otherwise they crossed our disconnection request
                channel.addCredits(count);
            }
        });
        if (link.isLe()) {
            signalling.on(LE_CONNECTION_REQ, this::onLeRequest);
        }
    }

    public void listen(int spsm, Acceptor acceptor) {
        acceptors.put(spsm, acceptor);
    }

    /** Finds the acceptor, if any, for each request to an SPSM that {@link #listen} was not given. */
    public void listenOnOthers(IntFunction<@Nullable Acceptor> lookUp) {
        otherAcceptors = lookUp;
    }

    /** Asks in the enhanced form, for a user that never withholds credits. */
    public Pending<Outcome> open(int spsm, int count, int mtu, int mps) {
        return open(spsm, count, new Sizes(mtu, mps, CreditChannel.INITIAL_CREDITS));
    }

    /** Asks in the enhanced form. The caller binds the channels when the result completes, before their first frame. */
    public Pending<Outcome> open(int spsm, int count, Sizes ours) {
        Require.inRange("the number of channels", count, 1, MAX_PER_REQUEST);
        checkSizes(ours.mtu(), ours.mps(), MIN_SIZE);
        return ask(count, true, ours, asked -> {
            ByteWriter request = ours.writeTo(new ByteWriter().u16(spsm));
            asked.forEach(channel -> request.u16(channel.localCid));
            return signalling
                    .request(
                            CONNECTION_REQ,
                            request,
                            data -> data.length >= RESULT_OFFSET + 2
                                    && CreditResult.isPending(Bytes.u16(data, RESULT_OFFSET)))
                    .map(response -> {
                        Sizes theirs = Sizes.read(response);
                        int result = response.u16();
                        int[] cids = CreditResult.mayOpenSome(result) ? readCids(response) : new int[0];
                        return onResponse(asked, cids, theirs, result);
                    });
        });
    }

    /** Asks for one channel in the LE form, which the caller binds as for {@link #open(int, int, Sizes)}. */
    public Pending<Outcome> openLe(int spsm, Sizes ours) {
        checkSizes(ours.mtu(), ours.mps(), MIN_LE_SIZE);
        return ask(
                1,
                false,
                ours,
                asked -> signalling
                        .request(
                                LE_CONNECTION_REQ,
                                ours.writeTo(new ByteWriter().u16(spsm).u16(asked.get(0).localCid)))
                        .map(response -> {
                            int cid = response.u16();
                            Sizes theirs = Sizes.read(response);
                            int result = response.u16();
                            return onResponse(
                                    asked,
                                    result == CreditResult.SUCCESS ? new int[] {cid} : new int[0],
                                    theirs,
                                    result);
                        }));
    }

    /** Holds identifiers for the channels while the request is out, and frees those that do not open. */
    private Pending<Outcome> ask(
            int count, boolean enhanced, Sizes ours, Function<List<CreditChannel>, Pending<Outcome>> request) {
        List<CreditChannel> asked = IntStream.of(link.freeCids(count))
                .mapToObj(cid -> new CreditChannel(link, cid, enhanced, ours))
                .toList();
        if (asked.isEmpty()) {
            return link.loop().completed(new Outcome(List.of(), CreditResult.NO_RESOURCES));
        }
        asked.forEach(link.channels()::add);
        Pending<Outcome> outcome = request.apply(asked);
        outcome.whenComplete((value, failure) ->
                asked.stream().filter(channel -> channel.remoteCid == 0).forEach(link::remove));
        return outcome;
    }

    private Outcome onResponse(List<CreditChannel> asked, int[] cids, Sizes theirs, int result) {
        List<CreditChannel> opened = new ArrayList<>();
        for (int i = 0; i < Math.min(asked.size(), cids.length); i++) {
            int cid = cids[i];
            Channel holder = link.isDynamicCid(cid) ? link.channels().dynamicByRemoteCid(cid) : null;
            if (holder != null) { // a repeated CID: neither channel may be used, 4.26
                warn(String.format("it gave the identifier 0x%04X to a second channel, so both were closed", cid));
                holder.close();
            } else if (link.isDynamicCid(cid)) {
                asked.get(i).connect(cid, theirs);
                opened.add(asked.get(i));
            } else if (cid != 0 || result == CreditResult.SUCCESS) {
                warn(String.format(
                        "it accepted a channel with the identifier 0x%04X, which is not a dynamic one", cid));
            }
        }
        opened.removeIf(channel -> !channel.open);
        if (!opened.isEmpty() && !checkPeerSizes(theirs, asked.get(0).isEnhanced())) {
            opened.forEach(Channel::close);
            throw new MalformedPacketException(
                    "the peer answered with MTU " + theirs.mtu() + " and MPS " + theirs.mps());
        }
        return new Outcome(opened, result);
    }

    private void onLeRequest(int identifier, ByteReader data) {
        Acceptor acceptor = acceptorFor(data.u16());
        int[] cids = {data.u16()};
        Sizes theirs = Sizes.read(data);
        Offer offer;
        if (!checkPeerSizes(theirs, false)) {
            offer = Offer.refuse(CreditResult.UNACCEPTABLE_PARAMETERS);
        } else {
            offer = acceptor == null ? Offer.refuse(CreditResult.SPSM_NOT_SUPPORTED) : acceptor.onLeRequest();
        }
        List<CreditChannel> opened = new ArrayList<>();
        Answer answer = admit(cids, false, theirs, offer, acceptor, opened);
        signalling.send(
                LE_CONNECTION_REQ + 1,
                identifier,
                answer.sizes().writeTo(answer.cids()).u16(answer.result()));
        handOver(opened, acceptor);
    }

    private void onEnhancedRequest(int identifier, ByteReader data) {
        Acceptor acceptor = acceptorFor(data.u16());
        Sizes theirs = Sizes.read(data);
        int count = data.remaining() / 2;
        boolean wellFormed = count >= 1 && count <= MAX_PER_REQUEST && data.remaining() % 2 == 0;
        if (!wellFormed) {
            warn("it asked for enhanced channels without naming one to five of them, which was refused");
        }
        Offer offer;
        if (!wellFormed || !checkPeerSizes(theirs, true)) {
            offer = Offer.refuse(CreditResult.INVALID_PARAMETERS);
        } else {
            offer = acceptor == null
                    ? Offer.refuse(CreditResult.SPSM_NOT_SUPPORTED)
                    : acceptor.onRequest(count, theirs.mtu());
        }
        List<CreditChannel> opened = new ArrayList<>();
        Answer answer = admit(readCids(data), true, theirs, offer, acceptor, opened);
        ByteWriter response = answer.sizes().writeTo(new ByteWriter()).u16(answer.result());
        signalling.send(
                CONNECTION_REQ + 1, identifier, response.bytes(answer.cids().toArray()));
        handOver(opened, acceptor);
    }

    /** Makes as many of the peer's channels as the offer and the free identifiers allow, and adds them to the list. */
    private Answer admit(
            int[] peerCids,
            boolean enhanced,
            Sizes theirs,
            Offer offer,
            @Nullable Acceptor acceptor,
            List<CreditChannel> opened) {
        Sizes ours = new Sizes(offer.mtu(), offer.mps(), acceptor == null ? 0 : acceptor.credits());
        int[] free = link.freeCids(offer.count());
        int result = peerCids.length == 0 ? offer.refusal() : CreditResult.SUCCESS;
        ByteWriter cids = new ByteWriter();
        for (int peerCid : peerCids) {
            int verdict = opened.size() < free.length ? checkPeerCid(peerCid) : offer.refusal();
            if (verdict == CreditResult.SUCCESS) {
                CreditChannel channel = new CreditChannel(link, free[opened.size()], enhanced, ours);
                channel.connect(peerCid, theirs);
                link.channels().add(channel);
                opened.add(channel);
                cids.u16(channel.localCid);
            } else {
                result = verdict;
                cids.u16(0);
            }
        }
        return new Answer(opened.isEmpty() ? Sizes.NONE : ours, result, cids);
    }

    /**
     * Gives new channels to the acceptor. Call it only after the response is queued, since the user may send at once.
     */
    private static void handOver(List<CreditChannel> opened, @Nullable Acceptor acceptor) {
        if (acceptor != null) {
            opened.forEach(acceptor::onOpened);
        }
    }

    private @Nullable Acceptor acceptorFor(int spsm) {
        Acceptor acceptor = acceptors.get(spsm);
        return acceptor != null ? acceptor : otherAcceptors.apply(spsm);
    }

    private static int[] readCids(ByteReader data) {
        int[] cids = new int[Math.min(data.remaining() / 2, MAX_PER_REQUEST)];
        for (int i = 0; i < cids.length; i++) {
            cids[i] = data.u16();
        }
        return cids;
    }

    private int checkPeerCid(int cid) {
        boolean dynamic = link.isDynamicCid(cid);
        if (dynamic && link.channels().dynamicByRemoteCid(cid) == null) {
            return CreditResult.SUCCESS;
        }
        warn(String.format(
                "it asked for a channel with the identifier 0x%04X, which is %s",
                cid, dynamic ? "in use" : "not a dynamic one"));
        return dynamic ? CreditResult.SOURCE_CID_IN_USE : CreditResult.INVALID_SOURCE_CID;
    }

    /** The enhanced form must start with a credit. Zephyr insists on that, but going on as Linux does is safe. */
    private boolean checkPeerSizes(Sizes theirs, boolean enhanced) {
        if (!areValid(theirs.mtu(), theirs.mps(), enhanced)) {
            warn("it wants a channel with MTU " + theirs.mtu() + " and MPS " + theirs.mps() + ", but the least is "
                    + (enhanced ? MIN_SIZE : MIN_LE_SIZE) + " and the largest MPS is " + MAX_MPS);
            return false;
        }
        if (enhanced && theirs.credits() == 0) {
            warn("it starts an enhanced channel with 0 credits, where the least is 1");
        }
        return true;
    }

    /** Changes our receive sizes. The MTU may not shrink, and the MPS only on a single channel. */
    public Pending<Void> reconfigure(List<CreditChannel> channels, int mtu, int mps) {
        return reconfiguration.request(channels, mtu, mps);
    }

    @Nullable
    CreditChannel byRemoteCid(int cid) {
        return link.isDynamicCid(cid) && link.channels().dynamicByRemoteCid(cid) instanceof CreditChannel channel
                ? channel
                : null;
    }

    private void warn(String message) {
        link.link().warnings().add(message);
    }

    static boolean areValid(int mtu, int mps, boolean enhanced) {
        return Math.min(mtu, mps) >= (enhanced ? MIN_SIZE : MIN_LE_SIZE) && mps <= MAX_MPS;
    }

    static void checkSizes(int mtu, int mps, int least) {
        Require.inRange("the MTU", mtu, least, CreditChannel.MAX_SDU);
        Require.inRange("the MPS", mps, least, Recombiner.MAX_PAYLOAD);
    }
}
