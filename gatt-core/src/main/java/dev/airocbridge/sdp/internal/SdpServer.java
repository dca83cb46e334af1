package dev.airocbridge.sdp.internal;

import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Answers SDP's three requests from the services being served, Core Vol 3, Part B, 4.4 to 4.7. Stack thread only. */
public final class SdpServer extends SdpChannel {
    private static final int INVALID_RECORD_HANDLE = 0x0002;
    private static final int INVALID_SYNTAX = 0x0003;
    private static final int INVALID_PDU_SIZE = 0x0004;
    private static final int INVALID_CONTINUATION_STATE = 0x0005;
    private static final int MAX_PATTERN = 12;
    private static final int LEAST_BYTE_COUNT = 7;
    /** Our continuation state is the offset of the next part. */
    private static final int STATE_SIZE = 4;

    private final Supplier<List<GattRecord>> services;
    /**
     * An answer that takes several PDUs is kept, so that a change to the database cannot make its parts inconsistent.
     */
    private byte[] answer = {};

    private byte[] question = {};
    private int nextOffset;

    private static final class Refusal extends RuntimeException {
        final int code;

        Refusal(int code) {
            super(null, null, false, false);
            this.code = code;
        }
    }

    private SdpServer(Channel channel, Supplier<List<GattRecord>> services) {
        super(channel);
        this.services = services;
    }

    public static void serve(Channel channel, Supplier<List<GattRecord>> services) {
        channel.bind(new SdpServer(channel, services));
    }

    @Override
    public void onSdu(byte[] bytes, int offset, int length) {
        ByteReader in = new ByteReader(bytes, offset, length);
        int pduId = in.u8();
        int transaction = BigEndian.u16(in);
        try {
            require(in.remaining() >= 2 && BigEndian.u16(in) == in.remaining(), INVALID_PDU_SIZE);
            send(pduId + 1, transaction, respond(pduId, in.rest()));
        } catch (Refusal refusal) {
            send(ERROR_RSP, transaction, new BigEndian().u16(refusal.code));
        } catch (MalformedPacketException e) {
            send(ERROR_RSP, transaction, new BigEndian().u16(INVALID_SYNTAX));
        }
    }

    private BigEndian respond(int pduId, byte[] parameters) {
        ByteReader in = new ByteReader(parameters);
        int room = channel.mtu() - HEADER - 2 - 1 - STATE_SIZE;
        if (pduId == SERVICE_SEARCH_REQ) {
            List<Uuid> pattern = pattern(in);
            int most = BigEndian.u16(in);
            require(most > 0, INVALID_SYNTAX);
            begin(pduId, parameters, in, () -> handles(pattern, most));
            byte[] part = nextPart((room - 2) / Integer.BYTES * Integer.BYTES);
            return withState(new BigEndian()
                    .u16(answer.length / Integer.BYTES)
                    .u16(part.length / Integer.BYTES)
                    .bytes(part));
        }
        require(pduId == SERVICE_ATTR_REQ || pduId == SERVICE_SEARCH_ATTR_REQ, INVALID_SYNTAX);
        int handle = pduId == SERVICE_ATTR_REQ ? BigEndian.i32(in) : 0;
        List<Uuid> pattern = pduId == SERVICE_ATTR_REQ ? List.of() : pattern(in);
        int most = BigEndian.u16(in);
        require(most >= LEAST_BYTE_COUNT, INVALID_SYNTAX);
        IntPredicate wanted = attributeIds(in);
        begin(pduId, parameters, in, () -> (pattern.isEmpty() ? one(handle, wanted) : all(pattern, wanted)).encode());
        byte[] part = nextPart(Math.min(most, room));
        return withState(new BigEndian().u16(part.length).bytes(part));
    }

    /** Reads the continuation state: none starts a new answer, and any other must be the one that we last gave. */
    private void begin(int pduId, byte[] parameters, ByteReader in, Supplier<byte[]> newAnswer) {
        byte[] asked = new BigEndian()
                .u8(pduId)
                .bytes(Arrays.copyOf(parameters, parameters.length - in.remaining()))
                .toArray();
        byte[] state = in.bytes(in.u8());
        require(in.remaining() == 0, INVALID_SYNTAX);
        if (state.length == 0) {
            answer = newAnswer.get();
            question = asked;
            nextOffset = 0;
        } else {
            require(
                    nextOffset < answer.length && Arrays.equals(asked, question) && Arrays.equals(state, state()),
                    INVALID_CONTINUATION_STATE);
        }
    }

    private byte[] nextPart(int most) {
        int from = nextOffset;
        nextOffset = Math.min(answer.length, from + most);
        return Arrays.copyOfRange(answer, from, nextOffset);
    }

    private BigEndian withState(BigEndian response) {
        return nextOffset == answer.length
                ? response.u8(0)
                : response.u8(STATE_SIZE).bytes(state());
    }

    private byte[] state() {
        return new BigEndian().i32(nextOffset).toArray();
    }

    private byte[] handles(List<Uuid> pattern, int most) {
        BigEndian out = new BigEndian();
        search(pattern).keySet().stream().limit(most).forEach(out::i32);
        return out.toArray();
    }

    private Element one(int handle, IntPredicate wanted) {
        SortedMap<Integer, Element> record =
                ServiceRecords.encode(services.get()).get(handle);
        if (record == null) {
            throw new Refusal(INVALID_RECORD_HANDLE);
        }
        return attributes(record, wanted);
    }

    private Element all(List<Uuid> pattern, IntPredicate wanted) {
        return Element.sequence(search(pattern).values().stream()
                .map(record -> attributes(record, wanted))
                .toList());
    }

    /** The records that hold every UUID of the pattern, in any attribute. */
    private SortedMap<Integer, SortedMap<Integer, Element>> search(List<Uuid> pattern) {
        SortedMap<Integer, SortedMap<Integer, Element>> records = ServiceRecords.encode(services.get());
        records.values()
                .removeIf(record -> !record.values().stream()
                        .flatMap(Element::uuids)
                        .collect(Collectors.toSet())
                        .containsAll(pattern));
        return records;
    }

    private static Element attributes(SortedMap<Integer, Element> record, IntPredicate wanted) {
        List<Element> pairs = new ArrayList<>();
        record.forEach((id, value) -> {
            if (wanted.test(id)) {
                pairs.addAll(List.of(Element.u16(id), value));
            }
        });
        return Element.sequence(pairs);
    }

    private static List<Uuid> pattern(ByteReader in) {
        List<Uuid> pattern =
                Element.read(in).children().stream().map(Element::uuid).toList();
        require(!pattern.isEmpty() && pattern.size() <= MAX_PATTERN, INVALID_SYNTAX);
        return pattern;
    }

    /** A 16-bit element is one identifier, and a 32-bit one a range. */
    private static IntPredicate attributeIds(ByteReader in) {
        List<Element> elements = Element.read(in).children();
        require(!elements.isEmpty(), INVALID_SYNTAX);
        IntPredicate wanted = id -> false;
        for (Element element : elements) {
            int last = element.number() & 0xFFFF;
            int first = element.size() == 2 ? last : element.number() >>> 16;
            wanted = wanted.or(id -> id >= first && id <= last);
        }
        return wanted;
    }

    private static void require(boolean holds, int errorCode) {
        if (!holds) {
            throw new Refusal(errorCode);
        }
    }

    @Override
    public void onClosed() {}
}
