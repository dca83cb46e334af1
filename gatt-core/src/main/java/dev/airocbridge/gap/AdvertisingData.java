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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The AD structures of an advertisement or a scan response, Core Vol 3, Part C, 11. Immutable; arrays are copies.
 *
 * <p>Parsing never fails. It keeps the structures before the first one that is empty or runs past the end, and a
 * structure of the wrong size for its type is passed over by the typed getters.
 */
public final class AdvertisingData {
    /** The room in one legacy advertising PDU. */
    public static final int LEGACY_SIZE = 31;

    public static final AdvertisingData EMPTY = new AdvertisingData(new byte[0]);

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
    /** The most that even extended advertising can carry. */
    private static final int MAX_SIZE = 1650;

    private final byte[] bytes;

    private AdvertisingData(byte[] bytes) {
        this.bytes = bytes;
    }

    public static AdvertisingData parse(byte[] bytes) {
        int limit = Math.min(bytes.length, MAX_SIZE);
        int end = 0;
        while (end < limit && bytes[end] != 0 && end + 1 + Bytes.u8(bytes, end) <= limit) {
            end += 1 + Bytes.u8(bytes, end);
        }
        return new AdvertisingData(Arrays.copyOf(bytes, end));
    }

    /** This data with one more structure at its end. */
    public AdvertisingData with(int type, byte[] value) {
        Require.inRange("an AD type", type, 0, 0xFF);
        Require.inRange("the length of an AD structure's value", value.length, 0, 254);
        return plus(parse(
                new ByteWriter().u8(value.length + 1).u8(type).bytes(value).toArray()));
    }

    AdvertisingData plus(AdvertisingData more) {
        return new AdvertisingData(
                new ByteWriter().bytes(bytes).bytes(more.bytes).toArray());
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
        for (int at = 0; at < bytes.length; at += 1 + Bytes.u8(bytes, at)) {
            if (Bytes.u8(bytes, at + 1) == type) {
                values.add(Arrays.copyOfRange(bytes, at + 2, at + 1 + Bytes.u8(bytes, at)));
            }
        }
        return values;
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

    /** In dBm. */
    public OptionalInt txPower() {
        return sized(TX_POWER, 1).mapToInt(value -> value[0]).findFirst();
    }

    public OptionalInt appearance() {
        return sized(APPEARANCE, 2).mapToInt(value -> Bytes.u16(value, 0)).findFirst();
    }

    /** From the complete and the incomplete lists of every size. */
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

    public Map<Uuid, byte[]> serviceData() {
        Map<Uuid, byte[]> data = new LinkedHashMap<>();
        for (int type : new int[] {SERVICE_DATA_16, SERVICE_DATA_32, SERVICE_DATA_128}) {
            int size = uuidSize(type);
            sized(type, size)
                    .forEach(value -> data.putIfAbsent(
                            Uuid.fromWire(Arrays.copyOf(value, size)), Arrays.copyOfRange(value, size, value.length)));
        }
        return data;
    }

    /** By company identifier. */
    public Map<Integer, byte[]> manufacturerData() {
        Map<Integer, byte[]> data = new LinkedHashMap<>();
        sized(MANUFACTURER_DATA, 2)
                .forEach(value -> data.putIfAbsent(Bytes.u16(value, 0), Arrays.copyOfRange(value, 2, value.length)));
        return data;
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

    /** Firmware often advertises a C string's terminator, or a whole padded buffer. */
    private static String text(byte[] value) {
        int end = value.length;
        while (end > 0 && value[end - 1] == 0) {
            end--;
        }
        return new String(value, 0, end, StandardCharsets.UTF_8);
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
