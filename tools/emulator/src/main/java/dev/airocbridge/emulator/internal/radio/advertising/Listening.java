package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.Capabilities;
import dev.airocbridge.emulator.internal.radio.Phy;
import dev.airocbridge.emulator.internal.radio.ScanWindow;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * When a scanner or an initiator listens. With two PHYs, the Coded window follows the other.
 *
 * @param extended whether an extended command began it. Otherwise it hears only legacy PDUs
 * @param windows by primary PHY
 */
record Listening(boolean extended, Map<Phy, ScanWindow> windows) {
    static Listening readLegacy(Call call) {
        return new Listening(false, Map.of(Phy.LE_1M, ScanWindow.read(call, 0x4000)));
    }

    /** Reads a field of PHY bits. The parameters for each of them follow it, in this order. */
    static List<Phy> readPhys(Call call, Capabilities chip) {
        int mask = call.in().u8();
        Refusal.unless((mask & ~chip.phyMask()) == 0, Status.UNSUPPORTED_VALUE);
        Refusal.invalidUnless((mask & (Phy.MASK_1M | Phy.MASK_CODED)) != 0, "no PHY is named on which to listen");
        return Stream.of(Phy.LE_1M, Phy.LE_2M, Phy.CODED_S8)
                .filter(phy -> (mask & phy.mask()) != 0)
                .toList();
    }

    boolean hears(SetParameters advertising, long nanosSinceStart) {
        ScanWindow window = windows.get(advertising.primary());
        ScanWindow before = advertising.primary() == Phy.LE_1M ? null : windows.get(Phy.LE_1M);
        long since = nanosSinceStart - (before == null ? 0 : before.window() * Advertiser.SLOT);
        return window != null
                && (extended || advertising.is(SetParameters.LEGACY))
                && since >= 0
                && window.isOpen(since);
    }
}
