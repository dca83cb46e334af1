package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.hci.spec.Address;
import java.nio.charset.StandardCharsets;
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
    private static final byte[] STATIC_HEADER = "BRCMcfgS".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] DYNAMIC_HEADER = "BRCMcfgD".getBytes(StandardCharsets.US_ASCII);
    private static final int ADDRESS_OFFSET = 0x1A;
    private static final int SECTION_ALIGNMENT = 0x400;

    private final Map<Long, byte[]> pages = new HashMap<>();
    private final long flashBase;
    private final int applicationOffset;
    private final byte[] flash;
    private final Address factoryAddress;
    private final int romByte;
    private boolean applicationErased;

    /** The factory section has its header and the address, and is otherwise blank. */
    Storage(Profile profile, Address factoryAddress) {
        Profile.Flash layout = profile.flash();
        this.romByte = profile.bootloader().romByte();
        this.factoryAddress = factoryAddress;
        flashBase = layout == null ? 0 : layout.base();
        applicationOffset = layout == null ? 0 : layout.application();
        flash = new byte[layout == null ? 0 : layout.size()];
        Arrays.fill(flash, ERASED);
        if (layout != null) {
            write(flashBase, STATIC_HEADER);
            write(flashBase + ADDRESS_OFFSET, factoryAddress.toWire());
        }
    }

    public byte[] read(long address, int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            long at = (address + i) & ADDRESS_MASK;
            if (isFlash(at)) {
                bytes[i] = flash[(int) (at - flashBase)];
            } else if (at == Bootloader.ROM_BYTE_ADDRESS && romByte != 0) {
                bytes[i] = (byte) romByte;
            } else {
                byte[] page = pages.get(at / PAGE);
                bytes[i] = page == null ? 0 : page[(int) (at % PAGE)];
            }
        }
        return bytes;
    }

    /** Writes RAM or flash. As in any flash, a write there can only clear bits. */
    public void write(long address, byte[] bytes) {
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
        applicationErased |= offset + length > applicationOffset;
    }

    /** Whether the flash has lost what the board was built with. */
    boolean wasApplicationErased() {
        return applicationErased;
    }

    /**
     * Whether the flash holds a bootable image. One with a header needs it whole and in its place, and a static
     * section. Arbitrary test bytes need neither.
     */
    boolean canBoot() {
        for (int at = applicationOffset; at + DYNAMIC_HEADER.length <= flash.length; at += SECTION_ALIGNMENT) {
            if (holds(at, DYNAMIC_HEADER, 1)) {
                return at == applicationOffset && holds(at, DYNAMIC_HEADER, 0) && holds(0, STATIC_HEADER, 0);
            }
        }
        return hasApplication();
    }

    private boolean holds(int offset, byte[] header, int from) {
        return Arrays.equals(flash, offset + from, offset + header.length, header, from, header.length);
    }

    private boolean hasApplication() {
        for (int i = applicationOffset; i < flash.length; i++) {
            if (flash[i] != ERASED) {
                return true;
            }
        }
        return false;
    }

    /** The address in the factory section, or null once the factory section has been erased or overwritten. */
    @Nullable
    Address factoryAddress() {
        byte[] stored = factoryAddress.toWire();
        return flash.length == 0 || Arrays.equals(read(flashBase + ADDRESS_OFFSET, stored.length), stored)
                ? factoryAddress
                : null;
    }
}
