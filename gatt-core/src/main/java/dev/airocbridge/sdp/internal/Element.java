package dev.airocbridge.sdp.internal;

import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A data element, Core Vol 3, Part B, 3. Immutable. Reading it as the wrong type throws a malformed packet error. */
final class Element {
    private static final int NIL = 0;
    private static final int UNSIGNED = 1;
    private static final int UUID = 3;
    private static final int SEQUENCE = 6;
    private static final int ALTERNATIVE = 7;
    private static final int LENGTH_8 = 5;
    private static final int LENGTH_16 = 6;
    private static final int LENGTH_32 = 7;
    private static final int MAX_DEPTH = 16;

    /** Bounds memory: an element of one byte takes about forty on the heap. */
    private static final int MAX_ELEMENTS = 10_000;

    private final int type;
    private final byte[] data;
    private final List<Element> children;

    private Element(int type, byte[] data, List<Element> children) {
        this.type = type;
        this.data = data;
        this.children = children;
    }

    static Element u16(int value) {
        return new Element(UNSIGNED, new BigEndian().u16(value).toArray(), List.of());
    }

    static Element u32(int value) {
        return new Element(UNSIGNED, new BigEndian().i32(value).toArray(), List.of());
    }

    static Element of(Uuid uuid) {
        return new Element(UUID, Bytes.reversed(uuid.toWire()), List.of());
    }

    static Element sequence(Element... elements) {
        return sequence(List.of(elements));
    }

    static Element sequence(List<Element> elements) {
        BigEndian out = new BigEndian();
        elements.forEach(element -> out.bytes(element.encode()));
        return new Element(SEQUENCE, out.toArray(), List.copyOf(elements));
    }

    static Element read(ByteReader in) {
        return new Parser().read(in, 0);
    }

    /** Reads a sequence and hands over its elements in turn, so that a long one is never in memory whole. */
    static void readEach(ByteReader in, Consumer<Element> action) {
        int header = in.u8();
        ByteReader inner = new ByteReader(readData(in, header));
        check(isSequence(header >>> 3), "is not a sequence");
        while (inner.remaining() > 0) {
            action.accept(new Parser().read(inner, 1));
        }
    }

    private static byte[] readData(ByteReader in, int header) {
        int size = switch (header & 7) {
            case LENGTH_8 -> in.u8();
            case LENGTH_16 -> BigEndian.u16(in);
            case LENGTH_32 -> BigEndian.i32(in);
            default -> header >>> 3 == NIL ? 0 : 1 << (header & 7);
        };
        return in.bytes(size);
    }

    private static boolean isSequence(int type) {
        return type == SEQUENCE || type == ALTERNATIVE;
    }

    /** Reads one element, and counts all within it. */
    private static final class Parser {
        private int count;

        Element read(ByteReader in, int depth) {
            check(++count <= MAX_ELEMENTS, "has more than " + MAX_ELEMENTS + " elements");
            int header = in.u8();
            byte[] data = readData(in, header);
            List<Element> children = new ArrayList<>();
            if (isSequence(header >>> 3)) {
                check(depth < MAX_DEPTH, "is nested more than " + MAX_DEPTH + " deep");
                for (ByteReader inner = new ByteReader(data); inner.remaining() > 0; ) {
                    children.add(read(inner, depth + 1));
                }
            }
            return new Element(header >>> 3, data, List.copyOf(children));
        }
    }

    /** Encodes a number, a UUID or a sequence. No other type is ever sent. */
    byte[] encode() {
        BigEndian out = new BigEndian();
        if (type != SEQUENCE) {
            out.u8(type << 3 | Integer.numberOfTrailingZeros(data.length));
        } else if (data.length <= 0xFF) {
            out.u8(type << 3 | LENGTH_8).u8(data.length);
        } else if (data.length <= 0xFFFF) {
            out.u8(type << 3 | LENGTH_16).u16(data.length);
        } else {
            out.u8(type << 3 | LENGTH_32).i32(data.length);
        }
        return out.bytes(data).toArray();
    }

    /** The bytes after the header. */
    int size() {
        return data.length;
    }

    int number() {
        check(type == UNSIGNED && (data.length == 2 || data.length == 4), "is not a 16-bit or 32-bit number");
        return new BigInteger(1, data).intValue();
    }

    Uuid uuid() {
        check(isUuid(), "is not a UUID");
        return Uuid.fromWire(Bytes.reversed(data));
    }

    List<Element> children() {
        check(isSequence(type), "is not a sequence");
        return children;
    }

    /** This element and all within it. */
    Stream<Element> flatten() {
        return Stream.concat(Stream.of(this), children.stream().flatMap(Element::flatten));
    }

    /** Every UUID within, however deep. */
    Stream<Uuid> uuids() {
        return flatten().filter(Element::isUuid).map(Element::uuid);
    }

    /** The elements after the first, if this is a sequence that begins with that UUID; otherwise none. */
    List<Element> parametersOf(Uuid protocol) {
        boolean matches = !children.isEmpty()
                && children.get(0).isUuid()
                && children.get(0).uuid().equals(protocol);
        return matches ? children.subList(1, children.size()) : List.of();
    }

    private boolean isUuid() {
        return type == UUID && (data.length == 2 || data.length == 4 || data.length == 16);
    }

    private static void check(boolean holds, String fault) {
        if (!holds) {
            throw new MalformedPacketException("an SDP data element " + fault);
        }
    }
}
