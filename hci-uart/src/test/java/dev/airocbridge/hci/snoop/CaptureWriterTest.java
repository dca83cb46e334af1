package dev.airocbridge.hci.snoop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CaptureWriterTest {
    private static final int FLOOD = 30_000;
    private static final int RECORD = 24 + 256;

    private final VirtualClock clock = VirtualClock.create();

    @TempDir
    Path folder;

    /** Reset goes out; a millisecond later an ACL packet and a line of text come in. */
    private Path write(String name, boolean text) {
        Path file = folder.resolve(name);
        try (CaptureWriter capture = new CaptureWriter(file, CaptureWriter.formatOf(file, text), clock, 0)) {
            capture.begin();
            capture.record(false, Bytes.parseHex("FF 01 03 0C 00"), 1, 4);
            clock.sleep(Duration.ofMillis(1));
            capture.record(true, Bytes.parseHex("02 40 20 00 00"), 0, 5);
            capture.text("hi");
        }
        return file;
    }

    @Test
    void anyOtherNameIsBtsnoop() {
        assertThat(write("a.pcap.log", true))
                .hasBinaryContent(Bytes.parseHex("6274736E6F6F7000 00000001 000003EA"
                        + " 00000004 00000004 00000002 00000000 00DCDDB30F2F8000 01030C00"
                        + " 00000005 00000005 00000001 00000000 00DCDDB30F2F83E8 0240200000"));
    }

    @Test
    void pcapHasEachPacketBehindItsDirection() {
        assertThat(write("A.PCAP", false))
                .hasBinaryContent(Bytes.parseHex("A1B2C3D4 00020004 0000000000000000 00010008 000000C9"
                        + " 00000000 00000000 00000008 00000008 00000000 01030C00"
                        + " 00000000 000003E8 00000009 00000009 00000001 0240200000"));
    }

    @Test
    void pcapWithTextHasTheRecordsOfLinuxsMonitor() {
        assertThat(write("a.pcap", true))
                .hasBinaryContent(Bytes.parseHex("A1B2C3D4 00020004 0000000000000000 00010008 000000FE"
                        + " 00000000 00000000 00000007 00000007 00000002 030C00"
                        + " 00000000 000003E8 00000008 00000008 00000005 40200000"
                        + " 00000000 000003E8 00000007 00000007 0000000C 686900"));
    }

    @Test
    void pcapngPadsItsBlocksAndIsInTheMachinesByteOrder() {
        assumeTrue(ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN);
        assertThat(write("a.pcapng", false))
                .hasBinaryContent(Bytes.parseHex("0A0D0D0A 1C000000 4D3C2B1A 01000000 FFFFFFFFFFFFFFFF 1C000000"
                        + " 01000000 20000000 C9000000 08000100 02000300 68636900 00000000 20000000"
                        + " 06000000 28000000 00000000 0000000000000000 08000000 08000000 00000000 01030C00 28000000"
                        + " 06000000 2C000000 00000000 00000000E8030000 09000000 09000000 00000001 0240200000 000000"
                        + " 2C000000"));
    }

    private static CaptureWriter flooded(Path file, Timebase time) {
        CaptureWriter capture = CaptureWriter.open(file, time);
        capture.begin();
        for (int i = 0; i < FLOOD; i++) {
            capture.record(true, new byte[256], 0, 256);
        }
        return capture;
    }

    @Test
    void aFileGetsAllOfABurstThatIsLargerThanTheBacklog() {
        Path file = folder.resolve("burst");
        CaptureWriter capture = flooded(file, Timebase.system());
        capture.close();
        assertThat(capture.failure()).isEmpty();
        assertThat(file).hasSize(16 + (long) FLOOD * RECORD);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFullDiskEndsTheCaptureButThrowsNothingAtTheLink() {
        CaptureWriter capture = flooded(Path.of("/dev/full"), clock);
        capture.close();
        assertThat(capture.failure().orElseThrow()).hasMessageStartingWith("the capture /dev/full is incomplete: ");
    }

    private Path fifo() throws IOException, InterruptedException {
        Path fifo = folder.resolve("fifo");
        assertThat(new ProcessBuilder("mkfifo", fifo.toString()).start().waitFor())
                .isZero();
        return fifo;
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void aFifoThatNobodyOpensHoldsNothingUpAndLeavesNoThread() throws Exception {
        Path fifo = fifo();
        CaptureWriter capture = flooded(fifo, Timebase.system());
        Thread writer = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("airoc-capture " + fifo))
                .findAny()
                .orElseThrow();
        Thread.currentThread().interrupt(); // shortens the wait for a reader
        capture.close();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(capture.failure().orElseThrow())
                .hasMessageContainingAll("nobody has opened", "packets were left out", "bytes were not written");
        writer.join(10_000);
        assertThat(writer.isAlive()).isFalse();
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void aLateReaderGetsWholeRecordsAndTheRestIsCounted() throws Exception {
        Path fifo = fifo();
        CaptureWriter capture = flooded(fifo, Timebase.system());
        try (InputStream in = new FileInputStream(fifo.toFile())) {
            ByteBuffer head = ByteBuffer.allocate(100_000);
            new DataInputStream(in).readFully(head.array());
            FutureTask<Long> rest = new FutureTask<>(() -> in.transferTo(OutputStream.nullOutputStream()));
            new Thread(rest).start();
            capture.close();
            long records = head.capacity() + rest.get() - 16;
            assertThat(records % RECORD).isZero();
            assertThat(capture.failure().orElseThrow())
                    .hasMessageEndingWith("; " + (FLOOD - records / RECORD) + " packets were left out");
        }
        assertThat(Files.isRegularFile(fifo)).isFalse();
    }
}
