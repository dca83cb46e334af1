package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.util.ByteWriter;

/** LE connection parameters in the units of HCI. Of the range that a host allows, the longest interval is used. */
public record Timing(int shortest, int interval, int latency, int timeout) {
    public static Timing read(Call call) {
        int shortest = call.u16("Connection_Interval_Min", 6, 0x0C80);
        int longest = call.u16("Connection_Interval_Max", shortest, 0x0C80);
        int latency = call.u16("Max_Latency", 0, 0x01F3);
        int timeout = call.u16("Supervision_Timeout", 0x0A, 0x0C80);
        Refusal.invalidUnless(
                timeout * 4 > (1 + latency) * longest,
                "Supervision_Timeout must exceed 2 x (1 + Max_Latency) x Connection_Interval_Max");
        call.u16("Max_CE_Length", call.in().u16(), 0xFFFF);
        return new Timing(shortest, longest, latency, timeout);
    }

    long intervalNanos() {
        return interval * 1250L * Timeline.MICROSECOND;
    }

    long timeoutNanos() {
        return timeout * 10L * Timeline.MILLISECOND;
    }

    boolean sameEffect(Timing other) {
        return interval == other.interval && latency == other.latency && timeout == other.timeout;
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.u16(interval).u16(latency).u16(timeout);
    }
}
