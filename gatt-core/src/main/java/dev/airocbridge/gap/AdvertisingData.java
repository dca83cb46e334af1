package dev.airocbridge.gap;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The AD structures of an advertisement or a scan response, Core Vol 3, Part C, 11. Immutable; arrays are copies.
 *
 * <p>Parsing never fails. It keeps the structures before the first one that is empty or runs past the end, and
 * {@link #unparsed()} has the rest. A structure of the wrong size for its type is passed over by the typed getters, and
 * is among the {@link #otherStructures()}.
 */
public final class AdvertisingData {
    /** The most data bytes in one legacy advertising PDU. */
    public static final int LEGACY_SIZE = 31;

    /** The most bytes that extended advertising can carry. A chip's own limit may be lower. */
    public static final int MAX_SIZE = 1650;

    public static final AdvertisingData EMPTY = new AdvertisingData(new byte[0], new byte[0]);

    static final int FLAGS = 0x01;
    static final int SOME_UUIDS_16 = 0x02;
    static final int ALL_UUIDS_16 = 0x03;
    static final int SOME_UUIDS_128 = 0x06;
    static final int ALL_UUIDS_128 = 0x07;
    static final int SHORT_NAME = 0x08;
    static final int COMPLETE_NAME = 0x09;
    static final int TX_POWER = 0x0A;
    static final int SERVICE_DATA_16 = 0x16;
    static final int APPEARANCE = 0x19;
    static final int SERVICE_DATA_128 = 0x21;
    static final int MANUFACTURER_DATA = 0xFF;
    private static final int SOME_UUIDS_32 = 0x04;
    private static final int ALL_UUIDS_32 = 0x05;
    private static final int SERVICE_DATA_32 = 0x20;

    private final byte[] bytes;

    private final byte[] unparsed;

    private AdvertisingData(byte[] bytes, byte[] unparsed) {
        this.bytes = bytes;
        this.unparsed = unparsed;
    }

    public static AdvertisingData parse(byte[] bytes) {
        int limit = Math.min(bytes.length, MAX_SIZE);
        int end = 0;
        while (end < limit && bytes[end] != 0 && end + 1 + Bytes.u8(bytes, end) <= limit) {
            end += 1 + Bytes.u8(bytes, end);
        }
        byte[] rest = Arrays.copyOfRange(bytes, end, limit);
        return new AdvertisingData(Arrays.copyOf(bytes, end), lengthWithoutPadding(rest) == 0 ? new byte[0] : rest);
    }

    /** This data with one more structure at its end. */
    public AdvertisingData with(int type, byte[] value) {
        Require.inRange("an AD type", type, 0, 0xFF);
        Require.inRange("the length of an AD structure's value", value.length, 0, 254);
        return plus(parse(
                new ByteWriter().u8(value.length + 1).u8(type).bytes(value).toArray()));
    }

    AdvertisingData plus(AdvertisingData more) {
        return new AdvertisingData(join(List.of(bytes, more.bytes)), join(List.of(unparsed, more.unparsed)));
    }

    private static byte[] join(List<byte[]> parts) {
        ByteWriter joined = new ByteWriter();
        parts.forEach(joined::bytes);
        return joined.toArray();
    }

    /** What followed the last whole structure, unless it was only zeros. It is no part of {@link #toBytes()}. */
    public byte[] unparsed() {
        return unparsed.clone();
    }

    public int size() {
        return bytes.length;
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    /** The value of each structure of that AD type, in order. */
    public List<byte[]> values(int type) {
        List<byte[]> values = new ArrayList<>();
        forEachStructure((each, value) -> {
            if (each == type) {
                values.add(value);
            }
        });
        return values;
    }

    private void forEachStructure(BiConsumer<Integer, byte[]> typeAndValue) {
        for (int at = 0; at < bytes.length; at += 1 + Bytes.u8(bytes, at)) {
            typeAndValue.accept(
                    Bytes.u8(bytes, at + 1), Arrays.copyOfRange(bytes, at + 2, at + 1 + Bytes.u8(bytes, at)));
        }
    }

    /** The complete name, or else the shortened one. It is the peer's text: escape it before showing it. */
    public Optional<String> name() {
        return Stream.concat(values(COMPLETE_NAME).stream(), values(SHORT_NAME).stream())
                .findFirst()
                .map(AdvertisingData::text);
    }

    public boolean hasCompleteName() {
        return !values(COMPLETE_NAME).isEmpty();
    }

    public OptionalInt flags() {
        return sized(FLAGS, 1).mapToInt(value -> Bytes.u8(value, 0)).findFirst();
    }

    /** The advertised TX Power Level, in dBm. */
    public OptionalInt txPower() {
        return sized(TX_POWER, 1).mapToInt(value -> value[0]).findFirst();
    }

    public OptionalInt appearance() {
        return sized(APPEARANCE, 2).mapToInt(value -> Bytes.u16(value, 0)).findFirst();
    }

    /** The service UUIDs, from the complete and the incomplete lists of every size. */
    public List<Uuid> serviceUuids() {
        Set<Uuid> uuids = new LinkedHashSet<>();
        for (int type = SOME_UUIDS_16; type <= ALL_UUIDS_128; type++) {
            int size = uuidSize(type);
            for (byte[] list : values(type)) {
                for (int at = 0; at + size <= list.length; at += size) {
                    uuids.add(Uuid.fromWire(Arrays.copyOfRange(list, at, at + size)));
                }
            }
        }
        return List.copyOf(uuids);
    }

    /**
     * The service data, by service. Several structures of one service are joined in order, and one that repeats another
     * is left out.
     */
    public Map<Uuid, byte[]> serviceData() {
        return joinEach(serviceDataParts());
    }

    /** The service data by service, with each structure's data kept apart and in order. */
    public Map<Uuid, List<byte[]>> serviceDataParts() {
        Map<Uuid, List<byte[]>> data = new LinkedHashMap<>();
        forEachStructure((type, value) -> {
            boolean isData = type == SERVICE_DATA_16 || type == SERVICE_DATA_32 || type == SERVICE_DATA_128;
            int size = uuidSize(type);
            if (isData && value.length >= size) {
                addPart(data, Uuid.fromWire(Arrays.copyOf(value, size)), value, size);
            }
        });
        return data;
    }

    /**
     * The manufacturer data, by company identifier. Several structures of one company are joined, as in
     * {@link #serviceData()}.
     */
    public Map<Integer, byte[]> manufacturerData() {
        return joinEach(manufacturerDataParts());
    }

    /** The manufacturer data by company identifier, with each structure's data kept apart and in order. */
    public Map<Integer, List<byte[]>> manufacturerDataParts() {
        Map<Integer, List<byte[]>> data = new LinkedHashMap<>();
        sized(MANUFACTURER_DATA, 2).forEach(value -> addPart(data, Bytes.u16(value, 0), value, 2));
        return data;
    }

    /**
     * By AD type, the structures that the typed getters do not give whole: those of other types, those of a wrong size,
     * and a second name or number that differs from the first.
     */
    public Map<Integer, List<byte[]>> otherStructures() {
        Map<Integer, List<byte[]>> others = new LinkedHashMap<>();
        forEachStructure((type, value) -> {
            if (!isGiven(type, value)) {
                addPart(others, type, value, 0);
            }
        });
        return others;
    }

    private boolean isGiven(int type, byte[] value) {
        return switch (type) {
            case FLAGS, TX_POWER, APPEARANCE -> {
                int size = type == APPEARANCE ? 2 : 1;
                yield value.length == size
                        && Arrays.equals(value, sized(type, size).findFirst().orElseThrow());
            }
            case SHORT_NAME, COMPLETE_NAME -> name().orElseThrow().startsWith(text(value));
            case SERVICE_DATA_16, SERVICE_DATA_32, SERVICE_DATA_128 -> value.length >= uuidSize(type);
            case MANUFACTURER_DATA -> value.length >= 2;
            default -> type >= SOME_UUIDS_16 && type <= ALL_UUIDS_128 && value.length % uuidSize(type) == 0;
        };
    }

    private static <K> void addPart(Map<K, List<byte[]>> data, K key, byte[] value, int start) {
        data.computeIfAbsent(key, absent -> new ArrayList<>()).add(Arrays.copyOfRange(value, start, value.length));
    }

    /**
     * Joins each key's parts, and skips repeats. Many devices send the same structure in both packets, which must not
     * double its data.
     */
    private static <K> Map<K, byte[]> joinEach(Map<K, List<byte[]>> parts) {
        Map<K, byte[]> joined = new LinkedHashMap<>();
        parts.forEach((key, values) -> joined.put(
                key,
                join(values.stream()
                        .map(Bytes::hex)
                        .distinct()
                        .map(Bytes::parseHex)
                        .toList())));
        return joined;
    }

    private Stream<byte[]> sized(int type, int least) {
        return values(type).stream().filter(value -> value.length >= least);
    }

    private static int uuidSize(int type) {
        return switch (type) {
            case SOME_UUIDS_16, ALL_UUIDS_16, SERVICE_DATA_16 -> 2;
            case SOME_UUIDS_32, ALL_UUIDS_32, SERVICE_DATA_32 -> 4;
            default -> 16;
        };
    }

    /**
     * Decodes a name without trailing zeros. Firmware often advertises a C string's terminator, or a whole padded
     * buffer.
     */
    private static String text(byte[] value) {
        return new String(value, 0, lengthWithoutPadding(value), StandardCharsets.UTF_8);
    }

    private static int lengthWithoutPadding(byte[] value) {
        int end = value.length;
        while (end > 0 && value[end - 1] == 0) {
            end--;
        }
        return end;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AdvertisingData that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return Bytes.hex(bytes);
    }
}
