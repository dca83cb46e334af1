package dev.airocbridge.l2cap;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The signalling that only BR/EDR has: basic mode channels, echoes and information, Core Vol 3, Part A, 4.2 to 4.11.
 * Stack thread only.
 */
public final class BasicChannels {
    public static final int MIN_MTU = 48;

    private static final int CONNECTION_REQ = 0x02;
    private static final int ECHO_REQ = 0x08;
    private static final int INFORMATION_REQ = 0x0A;

    private static final int SUCCESS = 0x0000;
    private static final int PENDING = 0x0001;
    private static final int PSM_NOT_SUPPORTED = 0x0002;
    private static final int SECURITY_BLOCK = 0x0003;
    private static final int NO_RESOURCES = 0x0004;
    private static final int INVALID_SOURCE_CID = 0x0006;
    private static final int SOURCE_CID_IN_USE = 0x0007;
    private static final int AUTHENTICATION_PENDING = 0x0001;

    private static final int EXTENDED_FEATURES = 0x0002;
    private static final int FIXED_CHANNELS = 0x0003;
    private static final int INFORMATION_NOT_SUPPORTED = 0x0001;
    /** Fixed channels, and the enhanced credit based mode. */
    private static final int OUR_FEATURES = 1 << 7 | 1 << 10;

    private final L2capLink link;
    private final Signalling signalling;
    private final Map<Integer, Acceptor> acceptors = new HashMap<>();

    /** Answers the peer's requests for one PSM. */
    public interface Acceptor {
        /** The largest SDU that we take. */
        int mtu();

        boolean hasRoom();

        /**
         * Decides whether the link is secure enough. The peer is told to wait until this completes, and is refused if
         * it fails.
         */
        Pending<?> admit();

        /** The channel's set-up has begun. A user must be bound as soon as the result completes. */
        void onOpening(Pending<Channel> opened);
    }

    /** Adds the BR/EDR signalling to a link. It must be made inside the link's connection event. */
    public BasicChannels(L2capLink link) {
        this.link = link;
        this.signalling = link.signalling();
        signalling.on(CONNECTION_REQ, this::onConnectionRequest);
        signalling.on(BasicChannel.CONFIGURATION_REQ, this::onConfigurationRequest);
        signalling.on(INFORMATION_REQ, this::onInformationRequest);
        signalling.on(
                ECHO_REQ,
                (identifier, data) -> signalling.send(ECHO_REQ + 1, identifier, new ByteWriter().bytes(data.rest())));
    }

    public void listen(int psm, Acceptor acceptor) {
        acceptors.put(psm, acceptor);
    }

    /** Hears once that a channel made here has ended, and whether the peer asked for that. */
    public static void onEnd(Channel channel, Consumer<Boolean> listener) {
        ((BasicChannel) channel).onEnd(listener);
    }

    /** Opens a channel to this PSM. The caller binds it when the result completes, which is before its first SDU. */
    public Pending<Channel> open(int psm, int mtu) {
        int[] free = link.freeCids(1);
        if (free.length == 0) {
            return link.loop()
                    .failed(link.fault()
                            .orElseGet(() -> new BluetoothException("the link already has "
                                    + L2capLink.MAX_DYNAMIC_CHANNELS + " L2CAP channels, the limit")));
        }
        BasicChannel channel = new BasicChannel(link, free[0], mtu);
        link.channels().add(channel);
        signalling
                .request(
                        CONNECTION_REQ,
                        new ByteWriter().u16(psm).u16(channel.localCid),
                        data -> data.length >= 6 && new ByteReader(data).skip(4).u16() == PENDING)
                .thenAccept(response -> onConnectionResponse(channel, psm, response))
                .exceptionally(failure -> {
                    channel.fail(failure);
                    return null;
                });
        return channel.opened();
    }

    private void onConnectionResponse(BasicChannel channel, int psm, ByteReader response) {
        int peerCid = response.u16();
        int result = response.skip(2).u16();
        if (result != SUCCESS) {
            throw new BluetoothException(String.format(
                    "%s refused a channel to PSM 0x%04X: %s", link.link().peerAddress(), psm, describe(result)));
        }
        if (checkPeerCid(peerCid) != SUCCESS) {
            throw new MalformedPacketException(String.format("the peer gave its channel the CID 0x%04X", peerCid));
        }
        if (channel.open) {
            channel.remoteCid = peerCid;
            channel.configure();
        }
    }

    private void onConnectionRequest(int identifier, ByteReader data) {
        Acceptor acceptor = acceptors.get(data.u16());
        int peerCid = data.u16();
        int verdict = checkPeerCid(peerCid);
        if (acceptor == null || verdict != SUCCESS) {
            respond(identifier, 0, peerCid, acceptor == null ? PSM_NOT_SUPPORTED : verdict);
            return;
        }
        int[] free = link.freeCids(acceptor.hasRoom() ? 1 : 0);
        if (free.length == 0) {
            respond(identifier, 0, peerCid, NO_RESOURCES);
            return;
        }
        BasicChannel channel = new BasicChannel(link, free[0], acceptor.mtu());
        channel.remoteCid = peerCid;
        link.channels().add(channel);
        acceptor.onOpening(channel.opened());
        Pending<?> admitted = acceptor.admit();
        if (!admitted.isDone()) {
            respond(identifier, channel.localCid, peerCid, PENDING);
        }
        admitted.whenComplete((value, failure) -> {
            if (channel.open && failure == null) {
                respond(identifier, channel.localCid, peerCid, SUCCESS);
                channel.configure();
            } else if (channel.open) {
                respond(identifier, 0, peerCid, SECURITY_BLOCK);
                channel.remoteCid = 0;
                channel.fail(failure);
            }
        });
    }

    private void respond(int identifier, int localCid, int peerCid, int result) {
        int status = result == PENDING ? AUTHENTICATION_PENDING : 0;
        signalling.send(
                CONNECTION_REQ + 1,
                identifier,
                new ByteWriter().u16(localCid).u16(peerCid).u16(result).u16(status));
    }

    private int checkPeerCid(int cid) {
        if (!link.isDynamicCid(cid)) {
            return INVALID_SOURCE_CID;
        }
        return link.channels().dynamicByRemoteCid(cid) == null ? SUCCESS : SOURCE_CID_IN_USE;
    }

    private void onConfigurationRequest(int identifier, ByteReader data) {
        int cid = data.u16();
        if (link.channels().byLocalCid(cid) instanceof BasicChannel channel && channel.isConnected()) {
            channel.onConfigurationRequest(identifier, data);
        } else {
            signalling.send(
                    Signalling.COMMAND_REJECT_RSP,
                    identifier,
                    new ByteWriter().u16(Signalling.INVALID_CID).u16(cid).u16(0));
        }
    }

    private void onInformationRequest(int identifier, ByteReader data) {
        int type = data.u16();
        ByteWriter response = new ByteWriter().u16(type);
        switch (type) {
            case EXTENDED_FEATURES -> response.u16(SUCCESS).i32(OUR_FEATURES);
            case FIXED_CHANNELS -> response.u16(SUCCESS).i64(1L << link.signallingCid());
            default -> response.u16(INFORMATION_NOT_SUPPORTED);
        }
        signalling.send(INFORMATION_REQ + 1, identifier, response);
    }

    private static String describe(int result) {
        return switch (result) {
            case PSM_NOT_SUPPORTED -> "it does not offer that protocol over BR/EDR";
            case SECURITY_BLOCK -> "the link is not secure enough for it";
            case NO_RESOURCES -> "it has no resources";
            default -> "L2CAP result " + result;
        };
    }
}
