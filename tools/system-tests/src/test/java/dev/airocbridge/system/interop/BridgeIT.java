package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.Cli;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Interop
class BridgeIT {
    @Test
    void linuxSpeaksH4ThroughTheBridgeToAnH5BoardOnALossyLine(@TempDir Path folder) {
        Path link = folder.resolve("hci");
        Path capture = folder.resolve("bridge.btsnoop");
        try (Emulator emulator = Emulator.realTime();
                BleHost remote = BleHost.open(
                        ControllerOptions.of(emulator.addBoard().port()),
                        HostOptions.defaults().withName("far"))) {
            remote.advertise(Advertising.of("far")).await();
            Board board = emulator.addBoard(
                    BoardOptions.builder().transport(TransportKind.H5).build());
            try (Cli bridge = Cli.start(
                    "bridge",
                    "--port",
                    board.openPty().name(),
                    "--transport",
                    "h5",
                    "--baud",
                    3_000_000,
                    "--link",
                    link,
                    "--snoop",
                    capture)) {
                bridge.awaitText("ready");
                board.faults().loseFrames(0.02);
                try (LinuxPeer linux = LinuxPeer.onSerial(link, "h4")) {
                    assertThat(linux.address()).isEqualTo(board.address().toString());
                    linux.run("btmgmt le on; btmgmt power on");
                    assertThat(linux.run("gatttool -b " + remote.address() + " --char-read -a 0x0003"))
                            .contains("66 61 72");
                }
                bridge.awaitText("the controller is reset");
            }
        }
        Tshark.assertWellFormed(capture);
    }
}
