package dev.airocbridge.hci.monitor.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.MonitorEvent.Hci;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CrashDumpTest {
    private static final byte[] REGISTERS =
            padded("2C 00 02 0A 00 00  80 FF 23 00  3C 5A 21 00  F9 FF FF FF  07 00 00 00");
    private static final byte[] END = padded("01 01 FF");

    /** From the length on. */
    private static byte[] padded(String hex) {
        return Arrays.copyOf(Bytes.parseHex("04 FF F4 1B 03 " + hex), 247);
    }

    private static byte[] ram(int address, String hex) {
        byte[] bytes = Bytes.parseHex(hex);
        return padded(Bytes.hex(new ByteWriter()
                .u8(8 + bytes.length)
                .u8(0)
                .i32(3)
                .i32(address)
                .bytes(bytes)
                .toArray()));
    }

    private static byte[] traced(byte[] event) {
        return new ByteWriter()
                .u8(0x19)
                .u16(3)
                .u16(event.length)
                .u8(0)
                .bytes(event, 1, event.length - 1)
                .toArray();
    }

    private static Crash only(Wire wire) {
        assertThat(wire.all(Crash.class)).hasSize(1);
        return wire.all(Crash.class).get(0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDumpIsReadAsPlainEventsAndAsTraces(boolean asTraces, @TempDir Path folder) throws IOException {
        Wire wire = new Wire().bytes(Wire.text("assert"));
        for (byte[] event : new byte[][] {
            padded("2C 00 01"), REGISTERS, ram(0x20_0002, "03 04"), ram(0x20_0000, "01 02"), ram(0x20_0006, "07"), END
        }) {
            wire.inPieces(asTraces ? traced(event) : event, 50);
        }
        Crash crash = only(wire);

        assertThat(wire.lines()).containsExactly("assert");
        assertThat(crash).hasToString("PC 0x00215A3C, LR 0xFFFFFFF9, SP 0x0023FF80; 5 bytes of RAM");
        assertThat(crash.lr()).hasValue(0xFFFF_FFF9L);
        assertThat(crash.registers()).hasSize(7).startsWith(7L);
        assertThat(crash.badChecksums()).isEqualTo(5);
        assertThat(wire.captured).hasSize(6);
        crash.saveRam(folder.resolve("ram.bin"));
        assertThat(Files.readAllBytes(folder.resolve("ram.bin"))).containsExactly(1, 2, 3, 4, 0, 0, 7);
        crash.saveRam(folder.resolve("ram.HEX"));
        assertThat(HexImage.read(folder.resolve("ram.HEX")).segments())
                .hasToString("[0x00200000, 4 bytes, 0x00200006, 1 bytes]");
    }

    @Test
    void aDumpWithoutItsEndIsReportedAfterAPauseOrAtARestart() {
        assertThat(new Wire().bytes(REGISTERS).pause(1900).all(Crash.class)).isEmpty();
        assertThat(only(new Wire().bytes(REGISTERS).pause(2000)).isComplete()).isFalse();
        assertThat(only(new Wire().bytes(REGISTERS).hex("19 05 00 00 00")).pc()).hasValue(0x21_5A3C);
        assertThat(only(new Wire().bytes(ram(0, "01")).bytes(END)).pc()).isEmpty();
    }

    @Test
    void aRecordThatLostBytesLeavesAGap() {
        Crash crash = only(new Wire()
                .bytes(REGISTERS)
                .bytes(Arrays.copyOf(ram(0x100, "01"), 240))
                .bytes(ram(0x101, "02"))
                .bytes(END));
        assertThat(crash.ram()).hasToString("[0x00000101, 1 bytes]");
        assertThat(crash.isComplete()).isFalse();
    }

    @Test
    void aWildAddressIsLeftOutOfAPlainFile(@TempDir Path folder) {
        Crash crash = only(new Wire()
                .bytes(Wire.join(ram(0x20_0000, "01 02"), ram(0x8020_0002, "03"), ram(0xFFFF_FFFF, "04 05"), END)));
        assertThat(crash.saveRam(folder.resolve("ram"))).hasSize(1);
        assertThat(folder.resolve("ram")).hasSize(2);
    }

    /** A CYW20706 sent this with a UART error. */
    @Test
    void anotherVendorEventIsNoCrash() {
        Wire wire = new Wire().hex("04 FF 08 1B 04 01 00 00 79 01 00").finish();
        assertThat(wire.events).singleElement().isInstanceOf(Hci.class);
    }
}
