package dev.airocbridge.channel;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * An L2CAP credit-based channel, which carries whole messages (SDUs) each way, once and in order, without allocating.
 *
 * <p>Safe for any number of threads; each thread's SDUs keep their order. On the stack's thread the forms with a timeout
 * do not wait. SDUs that nobody has read yet wait in the channel and keep their credits, so a slow reader holds back this
 * channel's peer and nothing else. Applications do not implement it.
 */
public interface L2capChannel extends AutoCloseable {
    /** What {@link #receive} returns when no SDU came in time. */
    int TIMED_OUT = -1;

    /** What {@link #receive} returns once the channel has closed and every SDU has been read. */
    int END = -2;

    /** The PSM on which one side listened. */
    int psm();

    /** Whether it was opened in the enhanced form (signalling code 0x17) rather than the LE form (0x14). */
    boolean isEnhanced();

    /** The peer's identity address if it is known, otherwise the address with which it connected. */
    Address peerIdentity();

    /** The peer's MTU: the longest SDU that it accepts. It never shrinks. */
    int sendMtu();

    /**
     * The peer's MPS: the longest frame that it accepts. An SDU and its 2-byte length are cut into frames of this size.
     */
    int sendMps();

    /** Our credits: the frames that we may send before the peer grants more. */
    int sendCredits();

    /** Our MTU: the longest SDU that we accept. */
    int receiveMtu();

    /** Our MPS: the longest frame that we accept. */
    int receiveMps();

    /** The peer's credits: the frames that it may send before we grant more. */
    int receiveCredits();

    /** Copies the SDU into the send queue, if there is room now. */
    default SendResult trySend(byte[] sdu) {
        return trySend(sdu, 0, sdu.length);
    }

    default SendResult trySend(byte[] sdu, int offset, int length) {
        return send(sdu, offset, length, Duration.ZERO);
    }

    /** Copies the SDU into the send queue, waiting up to the timeout for room. */
    default SendResult send(byte[] sdu, Duration timeout) {
        return send(sdu, 0, sdu.length, timeout);
    }

    SendResult send(byte[] sdu, int offset, int length, Duration timeout);

    /** Reserves room for an SDU. If that is accepted, fill the claim and commit it. */
    default SendResult tryClaim(int length, Claim claim) {
        return claim(length, claim, Duration.ZERO);
    }

    /** Like {@link #tryClaim}, but waits up to the timeout for room. */
    SendResult claim(int length, Claim claim, Duration timeout);

    /**
     * Completes when the controller reports that every SDU accepted so far is transmitted, and fails with a {@link
     * ChannelException} if the channel closes first. It lasts for as long as the peer withholds credits.
     */
    Pending<Void> flush();

    /** True from a send that found the queue full until the queue is half empty. */
    boolean isCongested();

    /**
     * Calls the listener with true when congestion starts and false when it ends or the channel closes, on the stack's
     * thread.
     */
    Registration onCongestion(Consumer<? super Boolean> listener);

    /**
     * Hands each SDU to the listener on the stack's thread, starting with those that are waiting. The value is valid only
     * during the call, and its handle is 0. The listener must not wait. To pause, close the registration: SDUs then wait
     * for the next listener or for {@link #receive}.
     *
     * @throws IllegalStateException if the channel has a listener already
     */
    Registration onSdu(Consumer<? super Value> listener);

    /**
     * Copies the next SDU to the start of the array, and waits up to the timeout for one.
     *
     * @return its length, {@link #TIMED_OUT} or {@link #END}
     * @throws IllegalArgumentException if the SDU is longer than the array; it then stays in the channel
     * @throws IllegalStateException while the channel has a listener
     */
    int receive(byte[] target, Duration timeout);

    /** Changes our receive sizes on an enhanced channel. Both are at least 64, and the MTU cannot shrink. */
    Pending<Void> reconfigure(int mtu, int mps);

    /** The value of a metric for this channel. */
    long metric(ChannelMetric metric);

    boolean isOpen();

    /** Completes when the channel has closed, for whatever reason, and never exceptionally. */
    Pending<Void> closed();

    /** Closes the channel, without waiting. SDUs that are still in the send queue are discarded: flush first. */
    @Override
    void close();
}
