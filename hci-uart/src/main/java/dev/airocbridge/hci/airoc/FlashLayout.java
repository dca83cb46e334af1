package dev.airocbridge.hci.airoc;

/** Where a chip's flash is, as its minidriver addresses it. Immutable. */
public final class FlashLayout {
    /**
     * The size of the address range that counts as flash. No documented chip has more, or has RAM so close behind its
     * flash.
     */
    private static final long SPAN = 8 << 20;

    private static final long ON_CHIP_BASE = 0x0050_0000L;

    static final FlashLayout CYW2071X = new FlashLayout(ON_CHIP_BASE, 1024 << 10, 0x1000, 0x3000, 240);
    static final FlashLayout CYW2081X = new FlashLayout(ON_CHIP_BASE, 256 << 10, 0x0400, 0x1400, 240);
    static final FlashLayout EXTERNAL = new FlashLayout(0xFF00_0000L, 512 << 10, 0x2000, 0x4000, 249);

    private final long base;
    private final int size;
    private final int factorySize;
    private final int applicationOffset;
    private final int writeSize;

    private FlashLayout(long base, int size, int factorySize, int applicationOffset, int writeSize) {
        this.base = base;
        this.size = size;
        this.factorySize = factorySize;
        this.applicationOffset = applicationOffset;
        this.writeSize = writeSize;
    }

    /** The flash's first address. */
    public long base() {
        return base;
    }

    /** Whether the flash is inside the chip, rather than an external one on the board. */
    public boolean isOnChip() {
        return base == ON_CHIP_BASE;
    }

    /** The flash's size in bytes. An external flash may be larger. */
    public int size() {
        return size;
    }

    /** The size of the static section at the base, which holds the device address and keys. */
    public int factorySize() {
        return factorySize;
    }

    /** The address at which the SDK puts the application, which it calls the dynamic section. */
    public long application() {
        return base + applicationOffset;
    }

    /** The most bytes that one Write RAM may carry. */
    public int writeSize() {
        return writeSize;
    }

    /** Whether all of these bytes lie where a flash with this base can be, whatever its size. */
    public boolean holds(long address, int length) {
        return address >= base && address + length <= base + SPAN;
    }

    /** Like {@link #holds}, but an on-chip flash ends at its size. */
    public boolean fits(long address, int length) {
        return holds(address, length) && (!isOnChip() || address + length <= base + size);
    }

    /** Whether any of these bytes lies in the factory section. */
    public boolean touchesFactory(long address, int length) {
        return length > 0 && address < base + factorySize && address + length > base;
    }
}
