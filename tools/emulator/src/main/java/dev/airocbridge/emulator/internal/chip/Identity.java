package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.radio.Capabilities;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;

/** What a chip says about itself. A patch changes its build number and its name. */
record Identity(Profile.Rom rom, boolean patched, int patchedBuild) {
    private static final int BUILD_MASK = 0x0FFF;

    String name() {
        return patched ? rom.name() + " patched (emulated)" : rom.name();
    }

    /** The number in the part's name, as WICED applications report it. */
    int partNumber() {
        return Integer.parseInt(rom.name().replaceAll("^[A-Z]+|[A-Z][0-9]$", ""));
    }

    /** What an SDK build falls back to, such as {@code 20:81:9A:10:00:00}. */
    Address defaultAddress() {
        return new Address(
                Long.parseLong((rom.name().substring(3) + "000000").substring(0, 12), 16), Address.Type.PUBLIC);
    }

    ByteWriter writeVersion(ByteWriter out) {
        int revision = (rom.revision() & ~BUILD_MASK) | build();
        Profile.Rom now = running();
        return out.u8(now.version())
                .u16(revision)
                .u8(now.version())
                .u16(now.manufacturer())
                .u16(rom.subversion());
    }

    void register(CommandTable table) {
        table.on(Op.READ_LOCAL_VERSION, call -> writeVersion(call.out()));
        table.on(Op.READ_VERBOSE_CONFIG, call -> writeConfig(call.out()));
    }

    /** The same radio, with the version that it gives its peers. */
    Capabilities applyTo(Capabilities radio) {
        return radio.withVersion(running().version(), running().manufacturer());
    }

    /** Writes the reply to Read Verbose Config. The CYW20819 gives no target and no baseline build. */
    private void writeConfig(ByteWriter out) {
        boolean blank = rom.chipId() == Profile.CHIP_ID_208XX;
        out.u8(rom.chipId())
                .u8(blank ? 0xFE : 0)
                .u16(blank ? 0xFFFF : rom.revision() & BUILD_MASK)
                .u16(build());
    }

    private Profile.Rom running() {
        return patched ? rom.afterPatch() : rom;
    }

    private int build() {
        return patched ? patchedBuild : rom.revision() & BUILD_MASK;
    }
}
