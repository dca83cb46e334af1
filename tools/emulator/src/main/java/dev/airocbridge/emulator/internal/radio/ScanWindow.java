package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;

/** The part of each scan interval in which a scanner or an initiator listens, in slots. */
public record ScanWindow(int interval, int window) {
    public static ScanWindow read(Call call, int longest) {
        int interval = call.u16("LE_Scan_Interval", 4, longest);
        return new ScanWindow(interval, call.u16("LE_Scan_Window", 4, interval));
    }

    public boolean isOpen(long nanosSinceStart) {
        return nanosSinceStart / Advertiser.SLOT % interval < window;
    }
}
