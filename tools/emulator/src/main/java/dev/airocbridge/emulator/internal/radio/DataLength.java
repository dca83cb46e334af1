package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.hci.util.ByteWriter;

/** The most that one LE data packet may carry, and the longest that it may last. */
record DataLength(int octets, int micros) {
    static final DataLength INITIAL = new DataLength(27, 328);
    static final int MOST_OCTETS = 251;

    /**
     * Reads a command's data length. The specification lets a host ask for any time up to 17040 us, but a chip refuses
     * more than it can do.
     */
    static DataLength read(Call call, Capabilities chip) {
        int octets = call.u16("TX_Octets", INITIAL.octets, MOST_OCTETS);
        int micros = call.u16("TX_Time", INITIAL.micros, 17040);
        Refusal.unless(micros <= chip.longestPacketMicros(), Status.INVALID_PARAMETERS);
        return new DataLength(octets, micros);
    }

    DataLength within(int longestMicros) {
        return new DataLength(octets, Math.min(micros, longestMicros));
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.u16(octets).u16(micros);
    }
}
