package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.ApplicationTrait;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.internal.framing.H5Setup;
import dev.airocbridge.emulator.internal.radio.Capabilities;
import dev.airocbridge.hci.port.LineSettings;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a board is built with. Times are in nanoseconds.
 *
 * @param baud the rate after power-up, or 0 for the boot mode's usual one
 * @param h5 null for a chip that speaks only H4
 */
public record Setup(
        ChipModel chip,
        Capabilities capabilities,
        BootMode bootMode,
        int baud,
        long usbLatency,
        long launchDeafness,
        int patchedBuild,
        @Nullable H5Setup h5,
        Set<ApplicationTrait> traits) {

    private static final int APPLICATION_BAUD = 3_000_000;

    int baudIn(BootMode mode) {
        boolean application = mode == BootMode.APPLICATION || mode == BootMode.APPLICATION_WITH_HCI;
        return baud != 0 ? baud : application ? APPLICATION_BAUD : LineSettings.DEFAULT.baud();
    }
}
