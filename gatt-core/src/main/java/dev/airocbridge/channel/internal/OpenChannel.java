package dev.airocbridge.channel.internal;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.internal.SduStream;
import dev.airocbridge.channel.ChannelException;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.l2cap.ChannelUser;
import dev.airocbridge.l2cap.CreditChannel;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An application's end of a {@link CreditChannel}. */
final class OpenChannel implements L2capChannel, ChannelUser {
    private final LinkChannels owner;
    private final CreditChannel channel;
    private final EventLoop loop;
    private final int psm;
    private final SecurityLevel required;
    private final SduStream outgoing;
    private final Inbox inbox;
    private final Pending<Void> closed;

    // Written on the stack's thread.
    private final AtomicLong sdusReceived = new AtomicLong();
    private final AtomicLong bytesReceived = new AtomicLong();
    private volatile int discarded;

    // Stack thread.
    private final Set<Pending<Void>> flushes = new LinkedHashSet<>();
    private String closeReason = "the peer closed it";
    private @Nullable ChannelException failure;

    OpenChannel(LinkChannels owner, CreditChannel channel, int psm, ChannelOptions options, int queueBytes) {
        this.owner = owner;
        this.channel = channel;
        this.psm = psm;
        loop = channel.link().loop();
        required = options.security();
        outgoing = new SduStream(channel, queueBytes);
        inbox = new Inbox(channel, options.credits());
        closed = loop.newPending();
    }

    SecurityLevel required() {
        return required;
    }

    @Override
    public int psm() {
        return psm;
    }

    @Override
    public boolean isEnhanced() {
        return channel.isEnhanced();
    }

    @Override
    public Address peerIdentity() {
        return owner.peerIdentity();
    }

    @Override
    public int sendMtu() {
        return channel.sendMtu();
    }

    @Override
    public int sendMps() {
        return channel.sendMps();
    }

    @Override
    public int sendCredits() {
        return channel.sendCredits().left();
    }

    @Override
    public int receiveMtu() {
        return channel.receiveMtu();
    }

    @Override
    public int receiveMps() {
        return channel.receiveMps();
    }

    @Override
    public int receiveCredits() {
        return channel.receiveCredits();
    }

    @Override
    public SendResult send(byte[] sdu, int offset, int length, Duration timeout) {
        return outgoing.send(sdu, offset, length, timeout);
    }

    @Override
    public SendResult claim(int length, Claim claim, Duration timeout) {
        return outgoing.claim(length, claim, timeout);
    }

    @Override
    public Pending<Void> flush() {
        return loop.submit(result -> {
            if (failure != null) {
                result.completeExceptionally(failure);
                return;
            }
            flushes.add(result);
            outgoing.whenTransmitted(() -> {
                flushes.remove(result);
                result.complete(null);
            });
        });
    }

    @Override
    public boolean isCongested() {
        return outgoing.isCongested();
    }

    @Override
    public Registration onCongestion(Consumer<? super Boolean> listener) {
        return outgoing.onCongestion(listener);
    }

    @Override
    public Registration onSdu(Consumer<? super Value> listener) {
        return inbox.listen(listener);
    }

    @Override
    public int receive(byte[] target, Duration timeout) {
        return inbox.receive(target, timeout);
    }

    @Override
    public Pending<Void> reconfigure(int mtu, int mps) {
        return loop.call(() -> failure != null
                ? loop.failed(failure)
                : channel.link().creditChannels().reconfigure(List.of(channel), mtu, mps));
    }

    @Override
    public long metric(ChannelMetric metric) {
        return switch (metric) {
            case SDUS_SENT -> outgoing.sdusSent();
            case BYTES_SENT -> outgoing.bytesSent();
            case SDUS_RECEIVED -> sdusReceived.get();
            case BYTES_RECEIVED -> bytesReceived.get();
            case SDUS_DISCARDED -> discarded;
            case CONGESTIONS -> outgoing.congestions();
            case STALLS -> channel.sendCredits().stalls();
            case NO_CREDIT_TIME -> channel.sendCredits().stalledNanos();
            case PEER_STALLS -> channel.peerStalls();
        };
    }

    @Override
    public boolean isOpen() {
        return channel.isOpen() && channel.link().acl().isOpen();
    }

    @Override
    public Pending<Void> closed() {
        return closed.view();
    }

    @Override
    public void close() {
        loop.execute(() -> closeBecause("we closed it"));
    }

    /** Stack thread. */
    void closeBecause(String reason) {
        closeReason = reason;
        channel.close();
    }

    @Override
    public boolean isApplication() {
        return true;
    }

    @Override
    public void onSdu(byte[] bytes, int offset, int length) {
        sdusReceived.setRelease(sdusReceived.getPlain() + 1);
        bytesReceived.setRelease(bytesReceived.getPlain() + length);
        inbox.add(bytes, offset, length);
    }

    @Override
    public void onClosed() {
        BluetoothException cause = channel.link().fault().orElse(null);
        String why = cause != null
                ? String.valueOf(cause.getMessage())
                : channel.breach().map(fault -> "the peer sent " + fault).orElse(closeReason);
        ChannelException reason = new ChannelException("the " + this + " is closed, because " + why, 0, cause);
        failure = reason;
        discarded = outgoing.onClosed();
        owner.remove(this);
        inbox.onClosed();
        List.copyOf(flushes).forEach(flush -> flush.completeExceptionally(reason));
        flushes.clear();
        closed.complete(null);
    }

    @Override
    public int peek() {
        return outgoing.peek();
    }

    @Override
    public void take(byte[] target, int offset) {
        outgoing.take(target, offset);
    }

    @Override
    public String toString() {
        return String.format("channel on PSM 0x%02X with %s", psm, peerIdentity());
    }
}
