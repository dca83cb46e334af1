package dev.airocbridge.gap;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Shares AD structures out between a legacy advertisement and its scan response. */
final class AdvertisingLayout {
    private static final int HEADER = 2;

    private final boolean scannable;
    private AdvertisingData data = AdvertisingData.EMPTY;
    private AdvertisingData response = AdvertisingData.EMPTY;

    AdvertisingLayout(boolean scannable) {
        this.scannable = scannable;
    }

    AdvertisingData data() {
        return data;
    }

    AdvertisingData response() {
        return response;
    }

    /** Adds a structure that cannot be cut, to the advertisement or else to the scan response. */
    void add(int type, byte[] value) {
        if (value.length <= room(data)) {
            data = data.with(type, value);
        } else if (value.length <= responseRoom()) {
            response = response.with(type, value);
        } else {
            throw new IllegalArgumentException(String.format(
                    "AD type 0x%02X with %s bytes does not fit: an advertisement and its scan response hold 31 bytes"
                            + " each, and there is room for %s more",
                    type, value.length, Math.max(0, Math.max(room(data), responseRoom()))));
        }
    }

    /** Adds the UUIDs of one size. A list that is split or cut is marked incomplete. */
    void addUuids(List<Uuid> uuids, int size, int completeType, int incompleteType) {
        ByteWriter out = new ByteWriter();
        uuids.stream().map(Uuid::toWire).filter(wire -> wire.length == size).forEach(out::bytes);
        byte[] all = out.toArray();
        int first = Math.min(all.length, Math.max(0, room(data)) / size * size);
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
        int length = Math.min(text.length, Math.max(room(data), responseRoom()));
        while (length > 0 && length < text.length && (text[length] & 0xC0) == 0x80) {
            length--;
        }
        if (length > 0) {
            add(
                    length == text.length ? AdvertisingData.COMPLETE_NAME : AdvertisingData.SHORT_NAME,
                    Arrays.copyOf(text, length));
        }
    }

    private int responseRoom() {
        return scannable ? room(response) : -1;
    }

    private static int room(AdvertisingData pdu) {
        return AdvertisingData.LEGACY_SIZE - pdu.size() - HEADER;
    }
}
