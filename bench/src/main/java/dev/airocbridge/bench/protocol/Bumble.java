package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.SequenceCheck;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.dtm.Carrier;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The protocol of Bumble's {@code apps/bench.py} and its Android app. A run is a RESET packet and then SEQUENCE packets,
 * each with a count and a timestamp. The receiver acknowledges the last one, or as the pong side every one.
 */
final class Bumble implements Protocol {
    static final Uuid SERVICE = Uuid.parse("50DB505C-8AC4-4738-8448-3B1D9CC09CC5");
    private static final Uuid TX = Uuid.parse("E789C754-41A1-45F4-A948-A0A1A90DBA53");
    private static final Uuid RX = Uuid.parse("016A2CC7-E14B-4819-935F-1F56EAE4098D");

    private static final int RESET = 0;
    private static final int SEQUENCE = 1;
    private static final int ACK = 2;
    private static final int LAST_FLAG = 1;

    private static final int FLAGS_AT = 1;
    private static final int COUNT_AT = 2;
    private static final int MICROS_AT = 6;
    private static final int ACK_LENGTH = 6;
    private static final int HEADER_LENGTH = 10;

    private final End end;
    private final int prefix;
    private final PacketStream stream = new PacketStream(HEADER_LENGTH, this::receive);
    private final SequenceCheck check = new SequenceCheck(NumberedValues.MIN_LENGTH);
    private final byte[] numbered = new byte[NumberedValues.MIN_LENGTH];
    private final byte[] ack;
    private long startNanos;
    private boolean last;
    private int lastSent;
    private @Nullable Pending<Void> pong;
    private long acknowledgedNanos;
    private boolean acknowledged;
    private boolean ended;
    private boolean bothSend;
    private long malformed;

    /** Each RESET takes the peer's count back to 0, and the check's goes on from here. */
    private int base;

    private int next;
    private long sentMicros;

    Bumble(End end) {
        this.end = end;
        this.prefix = end.isOnChannel() ? PacketStream.PREFIX : 0;
        this.ack = packet(ACK, ACK_LENGTH);
    }

    static int leastSize(boolean onChannel) {
        return HEADER_LENGTH + (onChannel ? PacketStream.PREFIX : 0);
    }

    static Service.Builder service() {
        return Service.primary(SERVICE)
                .add(Characteristic.builder(TX, Property.WRITE_WITHOUT_RESPONSE, Property.WRITE))
                .add(Characteristic.builder(RX, Property.NOTIFY));
    }

    private byte[] packet(int type, int length) {
        return begin(new byte[prefix + length], type);
    }

    private byte[] begin(byte[] packet, int type) {
        if (prefix != 0) {
            PacketStream.putLength(packet);
        }
        packet[prefix] = (byte) type;
        return packet;
    }

    @Override
    public Carrier carrier(boolean fromCentral) {
        return fromCentral ? new Carrier(TX, false) : new Carrier(RX, true);
    }

    @Override
    public void open() {
        if (end.isCentral() && end.sends() && !end.isOnChannel()) {
            end.subscribe(RX, Property.NOTIFY, this::receive);
        }
    }

    @Override
    public synchronized void start() {
        if (end.sends()) {
            startNanos = end.time().nanoTime();
            end.send(packet(RESET, 1));
        }
    }

    @Override
    public synchronized void fill(byte[] value, int count) {
        begin(value, SEQUENCE)[prefix + FLAGS_AT] = (byte) (last ? LAST_FLAG : 0);
        Bytes.put32(value, prefix + COUNT_AT, count);
        Bytes.put32(value, prefix + MICROS_AT, (int) ((end.time().nanoTime() - startNanos) / 1000));
        lastSent = count;
    }

    @Override
    public synchronized Pending<Void> ping(byte[] value) {
        Pending<Void> answer = new Pending<>(end.time());
        pong = answer;
        end.send(value);
        return answer;
    }

    @Override
    public void receive(Value value) {
        if (prefix == 0) {
            receive(value.array(), value.offset(), value.length());
        } else {
            stream.accept(value);
        }
    }

    private void receive(byte[] bytes, int at, int length) {
        int type = length == 0 ? -1 : bytes[at];
        if (type == ACK && length >= ACK_LENGTH) {
            Pending<Void> answered = receiveAck(Bytes.i32(bytes, at + COUNT_AT), bytes[at + FLAGS_AT]);
            if (answered != null) {
                answered.complete(null); // outside the lock, since it sends the next ping
            }
        } else {
            receiveFromSender(type, bytes, at, length);
        }
    }

    private synchronized @Nullable Pending<Void> receiveAck(int count, int flags) {
        if (count != lastSent) {
            return null;
        }
        if (last && (flags & LAST_FLAG) != 0 && !acknowledged) {
            acknowledged = true;
            acknowledgedNanos = end.time().nanoTime();
        }
        return pong;
    }

    private synchronized void receiveFromSender(int type, byte[] bytes, int at, int length) {
        if (end.sends() || ended) {
            bothSend |= end.sends() && type == RESET;
        } else if (type == RESET) {
            base = next;
        } else if (type != SEQUENCE || length < HEADER_LENGTH) {
            malformed++;
        } else {
            int count = base + Bytes.i32(bytes, at + COUNT_AT);
            next = count + 1;
            check.accept(NumberedValues.fill(numbered, count), 0, numbered.length);
            sentMicros += Bytes.i32(bytes, at + MICROS_AT) - (int) sentMicros; // the timestamp wraps after 71 minutes
            end.count(prefix + length, sentMicros * 1000);
            ended = (bytes[at + FLAGS_AT] & LAST_FLAG) != 0;
            if (ended || end.mode() == Mode.PING) {
                System.arraycopy(bytes, at + FLAGS_AT, ack, prefix + FLAGS_AT, ACK_LENGTH - FLAGS_AT);
                end.send(ack);
            }
        }
    }

    @Override
    public synchronized boolean hasEnded() {
        return ended;
    }

    @Override
    public synchronized boolean markLast() {
        boolean first = !last;
        last = true;
        return first;
    }

    private synchronized boolean isAnswered() {
        return acknowledged || bothSend;
    }

    @Override
    public FarEnd finish(long sent) {
        if (!end.sends()) {
            return FarEnd.none(
                    hasEnded()
                            ? "a Bumble sender shows its own, once it has our acknowledgement"
                            : "we stopped before the sender's last packet, so it got no acknowledgement");
        }
        end.awaitAnswer(this::isAnswered);
        return report(sent);
    }

    private synchronized FarEnd report(long sent) {
        if (!acknowledged) {
            return FarEnd.failure(
                    bothSend
                            ? "the peer is a sender too; give it the scenario 'receive'"
                            : "the peer did not acknowledge the last packet");
        }
        if (end.mode() == Mode.PING) {
            return FarEnd.none("the pong side only answers").with(new Tally(sent, sent, new Tally.Faults(0, 0, 0, 0)));
        }
        return FarEnd.figure(
                8e6 * sent * end.size() / (acknowledgedNanos - startNanos),
                "up to its acknowledgement of the last packet. Bumble's receiver sends no count, and shows gaps only"
                        + " in its own log");
    }

    @Override
    public synchronized Tally.Faults faults(@Nullable Long sent) {
        long lost = sent == null ? check.gaps() : check.lost(sent);
        return new Tally.Faults(
                Math.max(0, lost - malformed), check.duplicated(), check.reordered(), check.corrupted() + malformed);
    }

    @Override
    public boolean checksContent() {
        return false;
    }
}
