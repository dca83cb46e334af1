package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.snoop.CaptureWriter;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Bytes;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** tshark reads each kind of capture, from a file and live from a FIFO. */
@Interop
class CapturesIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"a.btsnoop", "a.pcap", "a.pcapng"})
    void aFileHasDirectionsAndTimes(String name) {
        Path file = folder.resolve(name);
        try (Emulator emulator = Emulator.realTime()) {
            Controller.open(ControllerOptions.of(emulator.addBoard().port()).withCapture(file))
                    .close();
        }
        String recent = "frame.time_epoch > " + (System.currentTimeMillis() / 1000 - 600);
        String filter = "_ws.malformed || ((frame.number <= 2) && " + recent + ")";
        assertThat(Tshark.fields(file, filter, "hci_h4.direction", "_ws.col.Info"))
                .containsExactly("0x00\tSent Reset", "0x01\tRcvd Command Complete (Reset)");
    }

    @ParameterizedTest
    @CsvSource({"live.pcap,false", "live.pcap,true", "live.pcapng,true"})
    void aFifoIsShownWhileItIsWritten(String name, boolean withText) {
        LinuxPeer.prepare(); // installs tshark
        Path fifo = folder.resolve(name);
        try (Program mkfifo = Program.start("mkfifo", fifo.toString())) {
            mkfifo.awaitSuccess();
        }
        CaptureWriter capture = withText
                ? CaptureWriter.openWithText(fifo, Timebase.system())
                : CaptureWriter.open(fifo, Timebase.system());
        try (Program tshark = Program.start(
                "tshark",
                "-n",
                "-l",
                "-i",
                fifo.toString(),
                "-T",
                "fields",
                "-e",
                "_ws.col.Info",
                "-e",
                "hci_mon.system_note")) {
            try (capture) {
                capture.begin();
                capture.record(false, Bytes.parseHex("01 03 0C 00"), 0, 4);
                capture.text("boot: 3 tasks");
                capture.record(true, Bytes.parseHex("04 0E 04 01 03 0C 00"), 0, 7);
                tshark.await("Sent Reset");
                if (withText) {
                    tshark.await("boot: 3 tasks");
                }
                tshark.await("Rcvd Command Complete \\(Reset\\)");
            }
            assertThat(tshark.awaitSuccess()).doesNotContain("Malformed");
        }
        assertThat(capture.failure()).isEmpty();
    }
}
