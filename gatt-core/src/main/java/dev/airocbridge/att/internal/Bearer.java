package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.ChannelUser;
import dev.airocbridge.l2cap.CreditChannel;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * ATT on one L2CAP channel, Core Vol 3, Part F, 3.3: the MTU, the open transactions, and the dispatch of each received
 * PDU. Beyond {@link AttBearer}'s methods it is for the stack's thread only. A PDU that is handed over must not change
 * afterwards.
 */
public final class Bearer implements AttBearer, ChannelUser {
    private static final int ERROR_RSP = 0x01;
    private static final int EXCHANGE_MTU_REQ = 0x02;

    private static final int HANDLE_VALUE_NTF = 0x1B;
    private static final int HANDLE_VALUE_IND = 0x1D;
    private static final int HANDLE_VALUE_CFM = 0x1E;
    private static final int MULTIPLE_HANDLE_VALUE_NTF = 0x23;
    private static final int COMMAND_FLAG = 0x40;
    private static final int MAX_UNSENT_COMMANDS = 1024;

    final Outbox outbox;
    private final Bearers owner;
    private final Channel channel;
    private final EventLoop loop;
    private final Counters<AttMetric> counters;
    private final ValueReceiver values;
    private final Transactions requests;
    private final Transactions indications;
    private final Responses responses;
    private final Listeners<Integer> mtuListeners;
    private final Set<Pending<Void>> flushes = new LinkedHashSet<>();
    private final Listeners<GattException> closeListeners;
    private final Pending<Void> closed;
    private volatile int mtu;
    private volatile @Nullable GattException failure;
    private boolean owesResponse;
    private boolean owesConfirmation;
    private boolean serverValuesPaused;
    private boolean toldOfOversize;
    private int mtuAtRequest;

    private record Depth(int values, int bytes, int packetsInController) implements QueueDepth {}

    Bearer(Bearers owner, Channel channel) {
        this.owner = owner;
        this.channel = channel;
        loop = channel.link().loop();
        counters = owner.settings().counters();
        outbox = new Outbox(channel, owner.settings());
        values = new ValueReceiver(owner);
        requests = new Transactions(loop, outbox::addRequest, late -> onTimeout("answer", late));
        indications = new Transactions(loop, outbox::addIndication, late -> onTimeout("confirm", late));
        responses = new Responses(owner, requests, indications);
        mtuListeners = new Listeners<>(loop);
        closeListeners = new Listeners<>(loop);
        closed = loop.newPending();
        mtu = channel.isFixed() ? DEFAULT_MTU : Math.min(channel.mtu(), MAX_MTU);
    }

    public EventLoop loop() {
        return loop;
    }

    /**
     * Whether Signed Write Commands are allowed. That is only on LE's fixed channel, as every other bearer is
     * encrypted.
     */
    public boolean takesSignedWrites() {
        return channel.isFixed();
    }

    /** The longest value of a notification, an indication or a write. Any thread. */
    public int maxValueLength() {
        return Math.min(mtu - HEADER_SIZE, MAX_VALUE_LENGTH);
    }

    /**
     * Sends a request when its turn comes, behind the write commands queued by then. The result is the whole response
     * PDU; an Error Response, a timeout or a closed bearer fail it with a {@link GattException}.
     */
    public Pending<byte[]> request(byte[] pdu) {
        return requests.add(checked(pdu));
    }

    /** Sends a command in order with the write commands and requests. Completes when it is transmitted. */
    public Pending<Void> command(byte[] pdu) {
        if (flushes.size() >= MAX_UNSENT_COMMANDS) {
            return loop.failed(
                    new GattException(GattStatus.CONGESTED, MAX_UNSENT_COMMANDS + " commands are already waiting"));
        }
        if (failure == null) {
            outbox.commands.addInOrder(checked(pdu));
        }
        return whenTransmitted(outbox.commands);
    }

    /** Sends an indication when its turn comes, not behind the queue of notifications. Completes on its confirmation. */
    public Pending<Void> indicate(byte[] pdu) {
        return indications.add(checked(pdu)).map(confirmation -> null);
    }

    /**
     * The MTU for the response to the open request. A request that crossed our Exchange MTU gets the old MTU, 3.4.2.2.
     */
    public int responseMtu() {
        return channel.isFixed() ? mtuAtRequest : mtu;
    }

    /** Answers the peer's request without waiting for the queue of values. Does nothing if none is open. */
    public void respond(byte[] pdu) {
        if (owesResponse && failure == null) {
            outbox.urgent.add(checked(pdu));
            owesResponse = false;
        }
    }

    public void respondError(int requestOpcode, int handle, GattStatus status) {
        respond(new ByteWriter()
                .u8(ERROR_RSP)
                .u8(requestOpcode)
                .u16(handle)
                .u8(status.code())
                .toArray());
    }

    /** Confirms the peer's indication. Does nothing if none is open. */
    public void confirm() {
        if (owesConfirmation && failure == null) {
            owesConfirmation = false;
            outbox.urgent.add(new byte[] {HANDLE_VALUE_CFM});
        }
    }

    /** Hears why an open bearer closes. */
    public void onClose(Consumer<GattException> listener) {
        closeListeners.add(listener);
    }

    /**
     * Fails all that waits with this reason, and closes the channel. A bearer that is not enhanced disconnects its link
     * instead.
     */
    public void abort(GattException reason) {
        shutDown(reason);
        if (isEnhanced()) {
            channel.close();
        } else {
            channel.link().disconnect();
        }
    }

    private byte[] checked(byte[] pdu) {
        Require.inRange("the size of an ATT PDU", pdu.length, 1, mtu);
        return pdu;
    }

    Pending<Void> whenTransmitted(OrderedStream stream) {
        GattException reason = failure;
        if (reason != null) {
            return loop.failed(reason);
        }
        Pending<Void> result = loop.newPending();
        flushes.add(result);
        stream.whenTransmitted(() -> {
            flushes.remove(result);
            result.complete(null);
        });
        return result;
    }

    Channel channel() {
        return channel;
    }

    /**
     * Returns the given bearer, or throws if it belongs to another connection. A closed one is accepted, since the peer
     * can close it at any time. Any thread.
     */
    public Bearer sibling(AttBearer other) {
        if (other instanceof Bearer bearer && bearer.owner == owner) {
            return bearer;
        }
        throw new IllegalArgumentException("that bearer belongs to another connection");
    }

    /** Raises the MTU. It never shrinks, as queued values were sized for it. */
    void raiseMtu(int agreed) {
        if (agreed > mtu) {
            mtu = agreed;
            updatePacking();
            mtuListeners.fire(agreed);
        }
    }

    void updatePacking() {
        int budget = owner.isPacking() ? channel.efficientSduSize(mtu) : 0;
        outbox.packingBudget = serverValuesPaused ? Outbox.HELD : budget;
    }

    /** Pauses notifications and indications, or resumes them. */
    void pauseServerValues(boolean on) {
        serverValuesPaused = on;
        updatePacking();
        indications.hold(on);
        channel.signal();
    }

    @Override
    public void onSdu(byte[] bytes, int offset, int length) {
        if (failure != null || !expect(length > 0, "the peer sent an empty ATT PDU")) {
            return;
        }
        int opcode = Bytes.u8(bytes, offset);
        if (length > mtu && !toldOfOversize) {
            toldOfOversize = true;
            owner.warn(
                    "the peer sent a " + PduText.name(opcode) + " of " + length + " bytes, although the MTU is " + mtu);
        }
        switch (opcode) {
            case HANDLE_VALUE_NTF -> values.onNotification(bytes, offset, length);
            case MULTIPLE_HANDLE_VALUE_NTF -> values.onMultiple(bytes, offset, length);
            case HANDLE_VALUE_IND -> {
                if (expect(length >= HEADER_SIZE, "the peer sent an indication without a handle")
                        && expect(!owesConfirmation, "the peer sent an indication before the last was confirmed")) {
                    owesConfirmation = true;
                    values.onIndication(this, bytes, offset, length);
                }
            }
            case HANDLE_VALUE_CFM -> {
                if (expect(
                        indications.outstandingOpcode() == HANDLE_VALUE_IND,
                        "the peer confirmed an indication that was not sent")) {
                    indications.finish(answer -> answer.complete(new byte[0]));
                }
            }
            default -> onOtherPdu(opcode, bytes, offset, length);
        }
    }

    private void onOtherPdu(int opcode, byte[] bytes, int offset, int length) {
        if ((opcode & COMMAND_FLAG) != 0) {
            counters.increment(AttMetric.COMMANDS_RECEIVED);
            owner.server().onPdu(this, bytes, offset, length);
        } else if (opcode % 2 == 1 && AttOpcode.of(opcode).isPresent()) { // the other odd opcodes are responses
            responses.onResponse(Arrays.copyOfRange(bytes, offset, offset + length));
        } else if (expect(!owesResponse, "the peer sent a request before the last was answered")) {
            owesResponse = true;
            mtuAtRequest = mtu;
            if (opcode == EXCHANGE_MTU_REQ) {
                owner.mtuExchange().onRequest(this, owner.server(), bytes, offset, length);
            } else {
                owner.server().onPdu(this, bytes, offset, length);
            }
        }
    }

    /** Returns {@code proper}. If it is false, reports the PDU as malformed or out of turn, and the caller drops it. */
    private boolean expect(boolean proper, String otherwise) {
        if (!proper) {
            owner.reportBreach(otherwise + "; it is ignored");
        }
        return proper;
    }

    private void onTimeout(String verb, Transactions late) {
        counters.increment(AttMetric.TIMEOUTS);
        String what = "the peer did not " + verb + " " + late.describeOutstanding() + " within "
                + Transactions.TIMEOUT.toSeconds() + " s";
        abort(late.failure(GattStatus.TIMEOUT, 0, what + late.advice(null), null));
    }

    @Override
    public void onReconfigured() {
        raiseMtu(Math.min(channel.mtu(), MAX_MTU));
    }

    @Override
    public void onClosed() {
        BluetoothException cause = channel.link().fault().orElse(null);
        String why = cause == null ? "the bearer was closed" : String.valueOf(cause.getMessage());
        Transactions waiting = requests.outstandingOpcode() != Transactions.NONE ? requests : indications;
        if (waiting.outstandingOpcode() != Transactions.NONE) {
            why = waiting.describeOutstanding() + " got no answer, because " + why + waiting.advice(cause);
        }
        shutDown(waiting.failure(GattStatus.INVALID_CONNECTION_ID, 0, why, cause));
        counters.add(AttMetric.VALUES_DISCARDED, queueDepth().values());
        outbox.notifications.onClosed();
        outbox.commands.onClosed();
    }

    private void shutDown(GattException reason) {
        if (failure != null) {
            return;
        }
        failure = reason;
        owner.remove(this);
        requests.failAll(reason);
        indications.failAll(reason);
        List.copyOf(flushes).forEach(flush -> flush.completeExceptionally(reason));
        flushes.clear();
        closeListeners.fire(reason);
        closed.complete(null);
    }

    /** The size of the next PDU. After a timeout nothing more may be sent, Core Vol 3, Part F, 3.3.3. */
    @Override
    public int peek() {
        return failure == null ? outbox.peek() : 0;
    }

    @Override
    public void take(byte[] target, int offset) {
        outbox.take(target, offset);
    }

    @Override
    public int mtu() {
        return mtu;
    }

    @Override
    public boolean isEnhanced() {
        return channel instanceof CreditChannel;
    }

    @Override
    public boolean isOpen() {
        return failure == null && channel.link().acl().isOpen();
    }

    @Override
    public QueueDepth queueDepth() {
        return new Depth(
                outbox.notifications.queuedValues() + outbox.commands.queuedValues(),
                outbox.notifications.queuedBytes() + outbox.commands.queuedBytes(),
                channel.link().acl().packetsInController());
    }

    @Override
    public Registration onMtuChange(Consumer<? super Integer> listener) {
        return mtuListeners.add(listener);
    }

    @Override
    public Pending<Void> closed() {
        return closed.view();
    }

    @Override
    public void close() {
        loop.execute(() -> abort(new GattException(GattStatus.INVALID_CONNECTION_ID, "the bearer was closed")));
    }
}
