package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.hci.util.ByteWriter;

/** The most that one LE data packet may carry, and the longest that it may last. */
record DataLength(int octets, int micros) {
    static final DataLength INITIAL = new DataLength(27, 328);
    static final int MOST_OCTETS = 251;

    static DataLength read(Call call) {
        return new DataLength(
                call.u16("TX_Octets", INITIAL.octets, MOST_OCTETS), call.u16("TX_Time", INITIAL.micros, 17040));
    }

    DataLength within(int longestMicros) {
        return new DataLength(octets, Math.min(micros, longestMicros));
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.u16(octets).u16(micros);
    }
}
