package dev.airocbridge.hci.airoc;

/** Where a chip's flash is, as its minidriver addresses it. Immutable. */
public final class FlashLayout {
    /** Nothing documented has more flash than this, and no RAM lies so close behind a flash. */
    private static final long SPAN = 8 << 20;

    private final long base;
    private final int factorySize;
    private final int writeSize;

    FlashLayout(long base, int factorySize, int writeSize) {
        this.base = base;
        this.factorySize = factorySize;
        this.writeSize = writeSize;
    }

    /** The first address. */
    public long base() {
        return base;
    }

    /** The size of the static section at the base, which holds the device address and keys. */
    public int factorySize() {
        return factorySize;
    }

    /** The most bytes that one Write RAM may carry. */
    public int writeSize() {
        return writeSize;
    }

    /** Whether all of these bytes lie in the flash. */
    public boolean holds(long address, int length) {
        return address >= base && address + length <= base + SPAN;
    }

    /** Whether any of these bytes lies in the factory section. */
    public boolean touchesFactory(long address, int length) {
        return length > 0 && address < base + factorySize && address + length > base;
    }
}
