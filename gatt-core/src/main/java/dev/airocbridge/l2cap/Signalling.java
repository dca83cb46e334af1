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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** The signalling channel, Core Vol 3, Part A, 4: framing, identifiers, deadlines and rejects. Stack thread only. */
final class Signalling implements ChannelUser {
    static final int COMMAND_HEADER = 4;
    static final int COMMAND_REJECT_RSP = 0x01;
    static final int NOT_UNDERSTOOD = 0x0000;
    static final int INVALID_CID = 0x0002;
    /** The response timeout, RTX, which may be 1 to 60 s. */
    static final Duration RTX = Duration.ofSeconds(30);
    /** The timeout after a "pending" response, ERTX, which may be 60 to 300 s. */
    private static final Duration ERTX = Duration.ofSeconds(60);

    /** The most open requests. It leaves free identifiers, and room in the queue for our responses. */
    private static final int MAX_WAITING = SduQueue.LIMIT / 2;

    private static final Set<Integer> RESPONSES = Set.of(0x01, 0x03, 0x05, 0x07, 0x09, 0x0B, 0x13, 0x15, 0x18, 0x1A);

    private final L2capLink link;
    private final EventLoop loop;
    private final SduQueue outgoing;
    private final Map<Integer, Handler> handlers = new HashMap<>();
    private final Map<Integer, Request> waiting = new HashMap<>();
    private final AtomicInteger identifiers = new AtomicInteger();
    private CreditHandler credits = (cid, count) -> {};
    private boolean closed;

    /** Takes L2CAP_FLOW_CONTROL_CREDIT_IND. */
    interface CreditHandler {
        void onCredits(int remoteCid, int count);
    }

    /** Takes one kind of request. If its data is too short, the peer gets a Command Reject. */
    interface Handler {
        void onCommand(int identifier, ByteReader data);
    }

    /** The peer answered with L2CAP_COMMAND_REJECT_RSP. */
    static final class Rejected extends BluetoothException {
        Rejected(int code) {
            super(String.format("the peer rejected L2CAP request 0x%02X", code));
        }
    }

    private record Request(int code, Predicate<byte[]> isInterim, Pending<ByteReader> result, Timer deadline) {}

    Signalling(Channel channel) {
        this.link = channel.link();
        this.loop = link.loop();
        this.outgoing = new SduQueue(channel);
    }

    void on(int code, Handler handler) {
        handlers.put(code, handler);
    }

    void onCredits(CreditHandler handler) {
        credits = handler;
        on(CreditChannel.FLOW_CONTROL_CREDIT_IND, (identifier, data) -> handler.onCredits(data.u16(), data.u16()));
    }

    /** The next command identifier, which is never 0. Any thread. */
    int nextIdentifier() {
        return Math.floorMod(identifiers.getAndIncrement(), 255) + 1;
    }

    Pending<ByteReader> request(int code, ByteWriter data) {
        return request(code, data, response -> false);
    }

    /**
     * Sends a request, and completes with the response's data before any later frame is handled. A "pending" response
     * extends the deadline.
     */
    Pending<ByteReader> request(int code, ByteWriter data, Predicate<byte[]> isInterim) {
        if (closed || waiting.size() >= MAX_WAITING) {
            return loop.failed(
                    closed ? whyClosed() : new BluetoothException(MAX_WAITING + " L2CAP requests are already waiting"));
        }
        int identifier = freeIdentifier();
        Pending<ByteReader> result = loop.newPending();
        waiting.put(identifier, new Request(code, isInterim, result, expire(identifier, code, result, RTX)));
        send(code, identifier, data);
        return result;
    }

    private Timer expire(int identifier, int code, Pending<ByteReader> result, Duration after) {
        Timer deadline = loop.newTimer(() -> {
            waiting.remove(identifier);
            result.completeExceptionally(new DeadlineException(String.format(
                    "the peer did not answer L2CAP request 0x%02X within %s s", code, after.toSeconds())));
        });
        deadline.start(after);
        return deadline;
    }

    private int freeIdentifier() {
        int identifier = nextIdentifier();
        while (waiting.containsKey(identifier)) {
            identifier = nextIdentifier();
        }
        return identifier;
    }

    void send(int code, int identifier, ByteWriter data) {
        outgoing.add(new ByteWriter()
                .u8(code)
                .u8(identifier)
                .u16(data.size())
                .bytes(data.toArray())
                .toArray());
    }

    @Override
    public void onSdu(byte[] bytes, int offset, int length) {
        if (isLoneCreditIndication(bytes, offset, length)) { // part of streaming, so it must not allocate
            credits.onCredits(Bytes.u16(bytes, offset + COMMAND_HEADER), Bytes.u16(bytes, offset + COMMAND_HEADER + 2));
            return;
        }
        ByteReader frame = new ByteReader(bytes, offset, length);
        while (frame.remaining() > 0 && !closed) { // BR/EDR allows several commands in a frame
            int code = frame.u8();
            int identifier = frame.u8();
            if (RESPONSES.contains(code)) {
                onResponse(code, identifier, frame.bytes(frame.u16()));
            } else {
                onRequest(code, identifier, frame);
            }
        }
    }

    private static boolean isLoneCreditIndication(byte[] bytes, int offset, int length) {
        return length == COMMAND_HEADER + CreditChannel.CREDIT_IND_DATA
                && bytes[offset] == CreditChannel.FLOW_CONTROL_CREDIT_IND
                && bytes[offset + 1] != 0
                && Bytes.u16(bytes, offset + 2) == CreditChannel.CREDIT_IND_DATA;
    }

    private void onRequest(int code, int identifier, ByteReader frame) {
        try {
            ByteReader data = new ByteReader(frame.bytes(frame.u16()));
            if (identifier != 0) {
                handlers.getOrDefault(code, (id, ignored) -> rejectNotUnderstood(id))
                        .onCommand(identifier, data);
            }
        } catch (MalformedPacketException e) {
            if (identifier != 0) {
                rejectNotUnderstood(identifier);
            }
            throw e;
        }
    }

    private void rejectNotUnderstood(int identifier) {
        send(COMMAND_REJECT_RSP, identifier, new ByteWriter().u16(NOT_UNDERSTOOD));
    }

    private void onResponse(int code, int identifier, byte[] data) {
        Request request = waiting.get(identifier);
        if (request == null || (code != request.code() + 1 && code != COMMAND_REJECT_RSP)) {
            return;
        }
        request.deadline().cancel();
        if (code != COMMAND_REJECT_RSP && request.isInterim().test(data)) {
            Timer extended = expire(identifier, request.code(), request.result(), ERTX);
            waiting.put(identifier, new Request(request.code(), request.isInterim(), request.result(), extended));
            return;
        }
        waiting.remove(identifier);
        if (code == COMMAND_REJECT_RSP) {
            request.result().completeExceptionally(new Rejected(request.code()));
        } else {
            request.result().complete(new ByteReader(data));
        }
    }

    @Override
    public void onClosed() {
        closed = true;
        List<Request> orphans = List.copyOf(waiting.values());
        waiting.clear();
        for (Request request : orphans) {
            request.deadline().cancel();
            request.result().completeExceptionally(whyClosed());
        }
    }

    private BluetoothException whyClosed() {
        return link.fault().orElseGet(() -> new BluetoothException("the link is closed"));
    }

    @Override
    public int peek() {
        return outgoing.peek();
    }

    @Override
    public void take(byte[] target, int offset) {
        outgoing.take(target, offset);
    }
}
