package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.hci.spec.Address;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A chip's address space: flash where the chip has it, and RAM everywhere else. */
public final class Storage {
    private static final int PAGE = 4096;
    private static final int MOST_PAGES = 4096;
    private static final byte ERASED = (byte) 0xFF;
    private static final long ADDRESS_MASK = 0xFFFF_FFFFL;

    private final Map<Long, byte[]> pages = new HashMap<>();
    private final long flashBase;
    private final int applicationOffset;
    private final byte[] flash;
    private final Address factoryAddress;

    /** The factory section starts with the address, in a layout of the emulator's own. */
    Storage(Profile.@Nullable Flash layout, Address factoryAddress) {
        this.factoryAddress = factoryAddress;
        flashBase = layout == null ? 0 : layout.base();
        applicationOffset = layout == null ? 0 : layout.application();
        flash = new byte[layout == null ? 0 : layout.size()];
        eraseFlash(0, flash.length);
        if (layout != null) {
            write(flashBase, factoryAddress.toWire());
        }
    }

    public byte[] read(long address, int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            long at = (address + i) & ADDRESS_MASK;
            if (isFlash(at)) {
                bytes[i] = flash[(int) (at - flashBase)];
            } else {
                byte[] page = pages.get(at / PAGE);
                bytes[i] = page == null ? 0 : page[(int) (at % PAGE)];
            }
        }
        return bytes;
    }

    /** As in any flash, writing can only clear bits there. */
    void write(long address, byte[] bytes) {
        for (int i = 0; i < bytes.length; i++) {
            long at = (address + i) & ADDRESS_MASK;
            if (isFlash(at)) {
                flash[(int) (at - flashBase)] &= bytes[i];
            } else {
                pages.computeIfAbsent(at / PAGE, page -> new byte[PAGE])[(int) (at % PAGE)] = bytes[i];
            }
        }
    }

    boolean isFlash(long address) {
        return address >= flashBase && address < flashBase + flash.length;
    }

    boolean isRamFull() {
        return pages.size() >= MOST_PAGES;
    }

    void clearRam() {
        pages.clear();
    }

    void eraseFlash(int offset, int length) {
        Arrays.fill(flash, offset, offset + length, ERASED);
    }

    boolean hasApplication() {
        for (int i = applicationOffset; i < flash.length; i++) {
            if (flash[i] != ERASED) {
                return true;
            }
        }
        return false;
    }

    /** Null once the factory section has been erased or overwritten. */
    @Nullable
    Address factoryAddress() {
        byte[] stored = factoryAddress.toWire();
        return flash.length == 0 || Arrays.equals(read(flashBase, stored.length), stored) ? factoryAddress : null;
    }
}
