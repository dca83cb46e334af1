package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.TransportKind;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Two Linux guests, one on H4 and one on H5, meet on the emulator's radio. No host code of ours takes part. */
@Interop
class EmulatorLinksIT {
    @Test
    void linuxPairsAndExchangesDataWithLinuxOverLeAndBrEdr() {
        try (Emulator emulator = Emulator.realTime()) {
            BoardOptions.Builder options =
                    BoardOptions.builder().ignoreBaud(true).baud(3_000_000);
            Board first = emulator.addBoard(options.build());
            Board second = emulator.addBoard(options.transport(TransportKind.H5).build());
            LinuxPeer h4 = LinuxPeer.onSerial(Path.of(first.openPty().name()), "h4");
            try (h4;
                    LinuxPeer h5 = LinuxPeer.onSerial(Path.of(second.openPty().name()), "3wire")) {
                assertThat(h4.address()).isEqualTo("00:A0:50:E0:00:01");
                assertThat(h5.address()).isEqualTo("00:A0:50:E0:00:02");
                for (LinuxPeer linux : List.of(h4, h5)) {
                    linux.run("for s in le ssp sc bondable connectable fast-conn power; do btmgmt $s on; done");
                }
                overBrEdr(h4, h5, second);
                overLe(h4, h5);
            }
            Tshark.assertWellFormed(h4.capture());
            assertThat(Tshark.count(h4.capture(), "bthci_evt.code == 0x08 && bthci_evt.status == 0"))
                    .as("encrypted links")
                    .isGreaterThanOrEqualTo(2);
        }
    }

    private static void overBrEdr(LinuxPeer h4, LinuxPeer h5, Board h5Board) {
        assertThat(h4.run("hcitool name " + h5.address())).isNotBlank();
        assertThat(h4.run("btmgmt pair -c 3 -t 0 " + h5.address())).contains("Paired with");
        try (Program receiver = h5.start("l2test -r -P 4113 -b 600")) {
            receiver.await("Waiting for connection");
            h5Board.faults().loseFrames(0.05);
            try (Program sender = h4.start("l2test -s -P 4113 -D 20 -b 600 " + h5.address())) {
                sender.await("Sending");
                for (int frame = 0; frame < 40; frame++) {
                    receiver.await("600 bytes in");
                }
            }
            h5Board.faults().clear();
            assertThat(receiver.output()).doesNotContain("match");
        }
    }

    private static void overLe(LinuxPeer h4, LinuxPeer h5) {
        h5.run("btmgmt advertising on");
        try (Program server = h5.start("btgatt-server -r")) {
            server.await("Started listening");
            assertThat(h4.run("gatttool -b " + h5.address() + " -l medium --char-read -a 0x0003"))
                    .contains("56 65 72 79");
        }
    }
}
