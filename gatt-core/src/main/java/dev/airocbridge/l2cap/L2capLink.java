package dev.airocbridge.l2cap;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** L2CAP on one ACL link: its channels, from the link's start to its end. Stack thread, unless noted. */
public final class L2capLink {
    public static final int ATT_CID = 0x0004;
    public static final int SMP_CID = 0x0006;

    static final int FIRST_DYNAMIC_CID = 0x0040;

    private static final int BR_EDR_SIGNALLING_CID = 0x0001;
    private static final int LE_SIGNALLING_CID = 0x0005;
    private static final int LAST_LE_CID = 0x007F;
    private static final int DISCONNECTION_REQ = 0x06;

    /** The number of dynamic channel identifiers on LE. BR/EDR gets the same limit. */
    static final int MAX_DYNAMIC_CHANNELS = LAST_LE_CID - FIRST_DYNAMIC_CID + 1;

    private final Link link;
    private final Runnable onDropped;
    private final Multiplexer channels = new Multiplexer();
    private final Signalling signalling;
    private final CreditChannels creditChannels;
    private int lastCid = LAST_LE_CID;
    private @Nullable Disconnection end;

    /** Starts L2CAP on a link, inside its connection event. {@code onDropped} counts a frame that had to be dropped. */
    public L2capLink(Link link, Runnable onDropped) {
        this.link = link;
        this.onDropped = onDropped;
        Channel channel = fixed(signallingCid());
        signalling = new Signalling(channel);
        channel.bind(signalling);
        signalling.on(DISCONNECTION_REQ, this::onDisconnectionRequest);
        creditChannels = new CreditChannels(this, signalling);
        if (isLe()) {
            ParameterSignalling.attach(link, signalling);
        }
        link.acl().attach(channels, new Recombiner(new Demultiplexer()));
        link.onClose(this::onLinkClosed);
    }

    /** The link underneath. Any thread may call this, {@link #acl}, {@link #loop} and {@link #isLe}. */
    public Link link() {
        return link;
    }

    public AclLink acl() {
        return link.acl();
    }

    public EventLoop loop() {
        return link.loop();
    }

    public boolean isLe() {
        return link.transport() == Transport.LE;
    }

    /** Opens a fixed channel, for the caller to bind at once. */
    public Channel fixed(int cid) {
        Channel channel = new Channel(this, cid, cid);
        channels.add(channel);
        return channel;
    }

    public CreditChannels creditChannels() {
        return creditChannels;
    }

    /** Ends the link because a protocol on it cannot go on. */
    public void disconnect() {
        link.disconnect(DisconnectReason.L2C_FAILURE);
    }

    /** What ended the link, if it has ended. */
    public Optional<BluetoothException> fault() {
        return Optional.ofNullable(end).map(Disconnection::cause);
    }

    Multiplexer channels() {
        return channels;
    }

    Signalling signalling() {
        return signalling;
    }

    int signallingCid() {
        return isLe() ? LE_SIGNALLING_CID : BR_EDR_SIGNALLING_CID;
    }

    /** Whether a peer may give this identifier to a channel. */
    boolean isDynamicCid(int cid) {
        return cid >= FIRST_DYNAMIC_CID && (!isLe() || cid <= LAST_LE_CID);
    }

    /**
     * Up to {@code count} free channel identifiers. They are used in rotation, so that a late frame for a closed
     * channel does not reach a new one.
     */
    int[] freeCids(int count) {
        int start = lastCid + 1 - FIRST_DYNAMIC_CID;
        int[] free = IntStream.range(start, start + MAX_DYNAMIC_CHANNELS)
                .map(index -> FIRST_DYNAMIC_CID + index % MAX_DYNAMIC_CHANNELS)
                .filter(cid -> channels.byLocalCid(cid) == null)
                .limit(end == null ? count : 0)
                .toArray();
        if (free.length > 0) {
            lastCid = free[free.length - 1];
        }
        return free;
    }

    void close(Channel channel) {
        if (!channel.open) {
            return;
        }
        if (channel.isFixed()) {
            disconnect();
            return;
        }
        channel.onClosed();
        // The identifier stays taken until the peer has let go of it.
        signalling
                .request(
                        DISCONNECTION_REQ,
                        new ByteWriter().u16(channel.remoteCid).u16(channel.localCid))
                .whenComplete((response, failure) -> remove(channel));
    }

    void remove(Channel channel) {
        channels.remove(channel);
        channel.onClosed();
    }

    private void onDisconnectionRequest(int identifier, ByteReader data) {
        int localCid = data.u16();
        int remoteCid = data.u16();
        Channel channel = channels.byLocalCid(localCid);
        if (channel == null || channel.isFixed()) {
            signalling.send(
                    Signalling.COMMAND_REJECT_RSP,
                    identifier,
                    new ByteWriter().u16(Signalling.INVALID_CID).u16(localCid).u16(remoteCid));
        } else if (channel.remoteCid == remoteCid) { // otherwise it is dropped silently, Core Vol 3, Part A, 4.6
            remove(channel);
            signalling.send(
                    DISCONNECTION_REQ + 1,
                    identifier,
                    new ByteWriter().u16(localCid).u16(remoteCid));
        }
    }

    private void onLinkClosed(Disconnection how) {
        end = how;
        for (Channel channel : channels.all()) {
            loop().guard(() -> remove(channel));
        }
    }

    private final class Demultiplexer implements Recombiner.Frames {
        @Override
        public void onFrame(int cid, byte[] bytes, int offset, int length) {
            Channel channel = channels.byLocalCid(cid);
            if (channel != null && channel.open && channel.user != null) {
                channel.onFrame(bytes, offset, length);
            } else {
                onDropped(cid);
            }
        }

        @Override
        public void onDropped(int cid) {
            onDropped.run();
            Channel channel = channels.byLocalCid(cid);
            if (channel != null && channel.open) {
                channel.onFrameLost();
            }
        }
    }
}
