package dev.airocbridge.l2cap;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.function.Consumer;

/** A BR/EDR channel in basic mode, which opens once both directions are configured, Core Vol 3, Part A, 6 and 7.1. */
final class BasicChannel extends Channel {
    static final int CONFIGURATION_REQ = 0x04;
    /** Bounds the whole set-up, with any pairing in it, however often the peer says "pending". */
    static final Duration SETUP_TIME = Duration.ofMinutes(2);

    private static final int CONTINUES = 0x0001;
    private static final int RESULT_OFFSET = 4;
    private static final int PENDING = 0x0004;
    private static final int MAX_REPEATS = 2;

    private final Pending<Channel> opened;
    private final Timer deadline;
    private Configuration proposal = new Configuration();
    private Consumer<Boolean> endListener = byPeer -> {};
    private int rejections;
    private boolean connected;
    private boolean oursAccepted;
    private boolean theirsAccepted;

    BasicChannel(L2capLink link, int localCid, int mtu) {
        super(link, localCid, 0);
        localMtu = mtu;
        remoteMtu = Configuration.DEFAULT_MTU;
        opened = link.loop().newPending();
        deadline = link.loop()
                .newTimer(() -> fail(new DeadlineException(
                        "an L2CAP channel was not set up within " + SETUP_TIME.toSeconds() + " s")));
        deadline.start(SETUP_TIME);
    }

    /** Completes before the channel's first SDU is handled. */
    Pending<Channel> opened() {
        return opened;
    }

    void onEnd(Consumer<Boolean> listener) {
        endListener = listener;
    }

    boolean isConnected() {
        return connected && open;
    }

    /** Starts configuring the channel, once either side has accepted the connection. */
    void configure() {
        connected = true;
        requestConfiguration(Configuration.mtuOption(localMtu));
    }

    private void requestConfiguration(byte[] options) {
        link.signalling()
                .request(
                        CONFIGURATION_REQ,
                        new ByteWriter().u16(remoteCid).u16(0).bytes(options),
                        data -> data.length >= RESULT_OFFSET + 2 && Bytes.u16(data, RESULT_OFFSET) == PENDING)
                .thenAccept(this::onConfigurationResponse)
                .exceptionally(failure -> {
                    // A Linux peer now and then rejects a request that follows our connection response closely.
                    if (EventLoop.unwrap(failure) instanceof Signalling.Rejected
                            && open
                            && ++rejections <= MAX_REPEATS) {
                        requestConfiguration(options);
                    } else {
                        fail(failure);
                    }
                    return null;
                });
    }

    private void onConfigurationResponse(ByteReader response) {
        int flags = response.skip(2).u16();
        int result = response.u16();
        if (result != Configuration.SUCCESS) {
            throw new BluetoothException(
                    "the peer refused basic mode with an MTU of " + localMtu + " (L2CAP result " + result + ")");
        }
        if ((flags & CONTINUES) != 0 && open) {
            requestConfiguration(new byte[0]); // asks for the rest of the response
        } else {
            oursAccepted = true;
            openIfReady();
        }
    }

    void onConfigurationRequest(int identifier, ByteReader data) {
        boolean continues = (data.u16() & CONTINUES) != 0;
        proposal.add(data);
        ByteWriter response = new ByteWriter().u16(remoteCid).u16(continues ? CONTINUES : 0);
        if (continues) {
            link.signalling().send(CONFIGURATION_REQ + 1, identifier, response.u16(Configuration.SUCCESS));
            return;
        }
        // Values already queued were cut to the MTU in force, so an open channel's may not shrink.
        Configuration.Verdict verdict = proposal.judge(remoteMtu, opened.isDone() ? mtu() : BasicChannels.MIN_MTU);
        proposal = new Configuration();
        link.signalling()
                .send(
                        CONFIGURATION_REQ + 1,
                        identifier,
                        response.u16(verdict.result()).bytes(verdict.options()));
        if (verdict.result() == Configuration.SUCCESS) {
            remoteMtu = verdict.mtu();
            theirsAccepted = true;
            ChannelUser current = user;
            if (current != null) {
                current.onReconfigured();
            }
            openIfReady();
        }
    }

    private void openIfReady() {
        if (oursAccepted && theirsAccepted && open) {
            deadline.cancel();
            opened.complete(this);
        }
    }

    /** Gives up a channel that has not opened. */
    void fail(Throwable failure) {
        opened.completeExceptionally(link.fault().map(Throwable.class::cast).orElse(EventLoop.unwrap(failure)));
        if (remoteCid == 0) {
            link.remove(this);
        } else {
            close();
        }
    }

    @Override
    void onFrame(byte[] bytes, int offset, int length) {
        if (length > localMtu) {
            throw new MalformedPacketException("the peer sent an SDU above the MTU");
        }
        super.onFrame(bytes, offset, length);
    }

    @Override
    void onClosed() {
        deadline.cancel();
        if (open) {
            // A channel that we close keeps its identifier until the peer has answered.
            endListener.accept(link.channels().byLocalCid(localCid) == null);
        }
        super.onClosed();
        if (!opened.isDone()) {
            opened.completeExceptionally(link.fault()
                    .orElseGet(() -> new BluetoothException("the peer closed an L2CAP channel during its set-up")));
        }
    }
}
