package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.util.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Other people's downloaders load a patch into an emulated CYW43455. */
@Interop
class EmulatorPatchIT {
    private static final int ADDRESS = 0x0021_9C00;
    private static final int RECORD = 251;

    private final byte[] code = new byte[40 * RECORD];
    private final BoardOptions.Builder options = BoardOptions.builder().chip(ChipModel.CYW43455);

    private void writePatch(Path file) throws IOException {
        new SplittableRandom(1).nextBytes(code);
        ByteWriter patch = new ByteWriter();
        for (int at = 0; at < code.length; at += RECORD) {
            patch.u16(0xFC4C).u8(4 + RECORD).i32(ADDRESS + at).bytes(code, at, RECORD);
        }
        Files.write(file, patch.u16(0xFC4E).u8(4).i32(-1).toArray());
    }

    @Test
    void theKernelsBroadcomDriverPatchesTheChipAndUsesIt() throws IOException {
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard(options.ignoreBaud(true).build());
            try (LinuxPeer linux = LinuxPeer.onSerial(Path.of(board.openPty().name()), "none")) {
                writePatch(linux.out().resolve("BCM4345C0.hcd"));
                linux.run("mkdir -p /lib/firmware/brcm; cp /out/BCM4345C0.hcd /lib/firmware/brcm/");
                try (Program attach = linux.start("btattach -B $UART -P bcm -S 115200")) {
                    attach.await("attached");
                    linux.run("wait_for 30 sh -c ': | btmgmt info | grep -q 00:A0:50:E0:00:01'; btmgmt power on");
                    assertThat(linux.run("dmesg")).contains("chip id 107", "BCM4345C0 (003.001.025) build 0291");
                }
            }
            assertThat(board.memory(ADDRESS, code.length)).isEqualTo(code);
        }
    }

    /** It looks only in /etc/firmware, so it gets a private /etc. It ends by failing to find the kernel's Bluetooth. */
    @Test
    void hciattachLeavesTheFilesBytesInRam() throws IOException {
        LinuxPeer.prepare();
        Path etc = Workspace.newFolder("etc");
        writePatch(Files.createDirectory(etc.resolve("firmware")).resolve("BCM4345C0.hcd"));
        try (Emulator emulator = Emulator.realTime()) {
            Board board =
                    emulator.addBoard(options.launchDeafness(Duration.ZERO).build());
            String script =
                    "mount --bind $0 /etc && exec hciattach -n $1 bcm43xx 3000000 flow nosleep 11:22:33:44:55:66";
            try (Program hciattach = Program.start(
                    "unshare",
                    "--mount",
                    "sh",
                    "-c",
                    script,
                    etc.toString(),
                    board.openPty().name())) {
                hciattach.await("Can't set line discipline|Device setup complete");
            }
            assertThat(board.isPatched()).isTrue();
            assertThat(board.memory(ADDRESS, code.length)).isEqualTo(code);
            assertThat(board.baud()).isEqualTo(3_000_000);
            assertThat(board.address().toString()).startsWith("11:22:33:44:55:66");
        }
    }
}
