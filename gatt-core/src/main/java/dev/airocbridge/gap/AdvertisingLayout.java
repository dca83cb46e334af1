package dev.airocbridge.gap;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Shares AD structures out between an advertisement and its scan response. */
final class AdvertisingLayout {
    private static final int HEADER = 2;
    private static final int LONGEST_VALUE = 254;

    /** A connectable set cannot chain packets. Its one packet has 255 bytes, less the header with address and power. */
    private static final int CONNECTABLE_SIZE = 244;

    private static final int TARGET_SIZE = 6;

    private final int dataSize;
    private final int responseSize;
    private AdvertisingData data = AdvertisingData.EMPTY;
    private AdvertisingData response = AdvertisingData.EMPTY;

    private AdvertisingLayout(int dataSize, int responseSize) {
        this.dataSize = dataSize;
        this.responseSize = responseSize;
    }

    static AdvertisingLayout legacy(Advertising.Mode mode) {
        return new AdvertisingLayout(
                AdvertisingData.LEGACY_SIZE, mode == Advertising.Mode.BROADCAST ? 0 : AdvertisingData.LEGACY_SIZE);
    }

    /** An extended set has data or a scan response, never both: Core Vol 6, Part B, 2.3.1.6. */
    static AdvertisingLayout extended(Advertising.Mode mode, boolean directed) {
        return switch (mode) {
            case CONNECTABLE -> new AdvertisingLayout(CONNECTABLE_SIZE - (directed ? TARGET_SIZE : 0), 0);
            case SCANNABLE -> new AdvertisingLayout(0, AdvertisingData.MAX_SIZE);
            case BROADCAST -> new AdvertisingLayout(AdvertisingData.MAX_SIZE, 0);
        };
    }

    int dataSize() {
        return dataSize;
    }

    int responseSize() {
        return responseSize;
    }

    AdvertisingData data() {
        return data;
    }

    AdvertisingData response() {
        return response;
    }

    /** Adds a structure that cannot be cut, to the advertisement or else to the scan response. */
    void add(int type, byte[] value) {
        if (value.length <= dataRoom()) {
            data = data.with(type, value);
        } else if (value.length <= responseRoom()) {
            response = response.with(type, value);
        } else {
            throw new IllegalArgumentException(String.format(
                    "AD type 0x%02X with %s bytes does not fit: %s, and there is room for %s more",
                    type, value.length, describeRoom(), Math.max(0, Math.max(dataRoom(), responseRoom()))));
        }
    }

    /** Adds the UUIDs of one size. A list that is split or cut is marked incomplete. */
    void addUuids(List<Uuid> uuids, int size, int completeType, int incompleteType) {
        ByteWriter out = new ByteWriter();
        uuids.stream().map(Uuid::toWire).filter(wire -> wire.length == size).forEach(out::bytes);
        byte[] all = out.toArray();
        int first = Math.min(all.length, Math.max(0, dataRoom()) / size * size);
        int second = Math.min(all.length - first, Math.max(0, responseRoom()) / size * size);
        if (first > 0) {
            data = data.with(first == all.length ? completeType : incompleteType, Arrays.copyOf(all, first));
        }
        if (second > 0) {
            response = response.with(
                    second == all.length ? completeType : incompleteType,
                    Arrays.copyOfRange(all, first, first + second));
        }
    }

    /** Adds the name: whole if there is room, and otherwise shortened at the start of a character. */
    void addName(String name) {
        byte[] text = name.getBytes(StandardCharsets.UTF_8);
        int length = Math.min(text.length, Math.max(dataRoom(), responseRoom()));
        while (length > 0 && length < text.length && (text[length] & 0xC0) == 0x80) {
            length--;
        }
        if (length > 0) {
            add(
                    length == text.length ? AdvertisingData.COMPLETE_NAME : AdvertisingData.SHORT_NAME,
                    Arrays.copyOf(text, length));
        }
    }

    private String describeRoom() {
        if (Math.max(dataSize, responseSize) == AdvertisingData.LEGACY_SIZE) {
            return "an advertisement and its scan response hold 31 bytes each unless they are extended";
        }
        return "extended advertising in this mode holds " + (dataSize + responseSize) + " bytes, at most "
                + LONGEST_VALUE + " in a structure";
    }

    private int dataRoom() {
        return Math.min(LONGEST_VALUE, dataSize - data.size() - HEADER);
    }

    private int responseRoom() {
        return Math.min(LONGEST_VALUE, responseSize - response.size() - HEADER);
    }
}
