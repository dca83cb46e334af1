package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.internal.radio.Features;
import org.jspecify.annotations.Nullable;

/**
 * The facts about one kind of chip. Where Infineon publishes none, the figure is that of a near relative.
 *
 * @param flash null for a chip without any
 */
public record Profile(
        Rom rom,
        int leAclCount,
        int aclCount,
        boolean le2M,
        boolean leCoded,
        Features features,
        Bootloader bootloader,
        @Nullable Flash flash) {
    static final int CHIP_ID_208XX = 144;

    private static final int SUBVERSION_43455 = 0x6119;
    private static final int BROADCOM = 0x000F;
    private static final int CYPRESS = 0x0131;
    private static final int INFINEON = 0x0009;
    private static final long ON_CHIP = 0x0050_0000L;

    private static final Flash FLASH_20706 = new Flash(0x000D_0200, 0xFF00_0000L, 512 << 10, 4096, 0x4000, 249);
    private static final Flash FLASH_20719 = new Flash(0x0022_0000, ON_CHIP, 1024 << 10, 4096, 0x3000, 240);
    private static final Flash FLASH_208XX = new Flash(0x0027_0400, ON_CHIP, 256 << 10, 512, 0x1400, 240);

    /** How the unpatched chip identifies itself. */
    public record Rom(String name, int manufacturer, int version, int revision, int subversion, int chipId) {
        /** Today's patches for the CYW43455 turn Broadcom's version 4.1 into Cypress's 5.0. Others change neither. */
        Rom afterPatch() {
            return subversion == SUBVERSION_43455 ? new Rom(name, CYPRESS, 9, revision, subversion, chipId) : this;
        }
    }

    /**
     * A flash memory.
     *
     * @param minidriver where in RAM its minidriver is loaded
     * @param application the offset of the dynamic section
     */
    public record Flash(long minidriver, long base, int size, int sector, int application, int writeSize) {}

    public static Profile of(ChipModel chip) {
        Rom rom = rom(chip);
        return switch (chip) {
            case CYW20706 -> new Profile(rom, 15, 6, false, false, Features.ASSUMED, Bootloader.CYW20706, FLASH_20706);
            case CYW20719 -> new Profile(rom, 8, 8, true, false, Features.ASSUMED, Bootloader.CYW20719, FLASH_20719);
            case CYW20819, CYW20820 ->
                new Profile(rom, 6, 6, true, false, Features.CYW208XX, Bootloader.CYW208XX, FLASH_208XX);
            case CYW20829 -> new Profile(rom, 8, 8, true, true, Features.CYW20829, Bootloader.CYW20829, null);
            case CYW43455 -> new Profile(rom, 8, 8, false, false, Features.CYW43455, Bootloader.CYW43455, null);
            case CYW5557X -> new Profile(rom, 8, 8, true, true, Features.ASSUMED, Bootloader.CYW5557X, null);
        };
    }

    private static Rom rom(ChipModel chip) {
        return switch (chip) {
            case CYW20706 -> new Rom("BCM20703A2", BROADCOM, 8, 0x0000, 0x220B, 126);
            case CYW20719 -> new Rom("CYW20719B2", CYPRESS, 9, 0x1000, 0x431A, 0);
            case CYW20819 -> new Rom("CYW20819A1", CYPRESS, 9, 0x1000, 0x220C, CHIP_ID_208XX);
            case CYW20820 -> new Rom("CYW20820A1", CYPRESS, 9, 0x1000, 0x2305, CHIP_ID_208XX);
            case CYW20829 -> new Rom("CYW20829B0", INFINEON, 13, 0x0000, 0x4119, 0);
            case CYW43455 -> new Rom("BCM4345C0", BROADCOM, 7, 0x0000, SUBVERSION_43455, 107);
            case CYW5557X -> new Rom("CYW55560A1", INFINEON, 10, 0x0B73, 0x2257, 0);
        };
    }
}
