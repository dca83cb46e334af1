package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.ChipModel;

/**
 * The facts about one kind of chip. Where Infineon publishes none, the figure is that of a near relative.
 *
 * @param minidriver where the minidriver is loaded; 0 for a chip without flash
 * @param dynamicSection where the application starts, as an offset into the flash
 */
public record Profile(
        String romName,
        int manufacturer,
        int version,
        int revision,
        int subversion,
        int chipId,
        int leAclCount,
        int aclCount,
        boolean le2M,
        boolean leCoded,
        long minidriver,
        long flashBase,
        int dynamicSection) {

    private static final int BROADCOM = 0x000F;
    private static final int CYPRESS = 0x0131;
    private static final int INFINEON = 0x0009;
    private static final long ON_CHIP = 0x0050_0000L;
    private static final long EXTERNAL = 0xFF00_0000L;

    public static Profile of(ChipModel chip) {
        return switch (chip) {
            case CYW20706 ->
                new Profile(
                        "BCM20703A2",
                        BROADCOM,
                        8,
                        0x0000,
                        0x220B,
                        126,
                        15,
                        6,
                        false,
                        false,
                        0x000D_0200,
                        EXTERNAL,
                        0x4000);
            case CYW20719 ->
                new Profile(
                        "CYW20719B2", CYPRESS, 9, 0x1000, 0x431A, 0, 8, 8, true, false, 0x0022_0000, ON_CHIP, 0x3000);
            case CYW20819 ->
                new Profile(
                        "CYW20819A1", CYPRESS, 9, 0x1000, 0x220C, 0, 6, 6, true, false, 0x0027_0400, ON_CHIP, 0x1400);
            case CYW20820 ->
                new Profile(
                        "CYW20820A1", CYPRESS, 9, 0x1000, 0x2305, 0, 6, 6, true, false, 0x0027_0400, ON_CHIP, 0x1400);
            case CYW43455 -> new Profile("BCM4345C0", BROADCOM, 9, 0x0000, 0x6119, 107, 8, 8, false, false, 0, 0, 0);
            case CYW5557X -> new Profile("CYW55560A1", INFINEON, 10, 0x0B73, 0x2257, 0, 8, 8, true, true, 0, 0, 0);
        };
    }

    boolean hasFlash() {
        return minidriver != 0;
    }
}
