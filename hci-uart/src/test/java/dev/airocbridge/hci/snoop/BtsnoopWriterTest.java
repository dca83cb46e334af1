package dev.airocbridge.hci.snoop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BtsnoopWriterTest {
    private final VirtualClock clock = VirtualClock.create();

    @Test
    void writesTheHeaderAndARecordForEachDirection() {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (BtsnoopWriter capture = new BtsnoopWriter("capture", file, clock, 0)) {
            capture.record(false, Bytes.parseHex("FF 01 03 0C 00"), 1, 4);
            clock.sleep(Duration.ofMillis(1));
            capture.record(true, Bytes.parseHex("02 40 20 00 00"), 0, 5);
        }
        assertThat(file.toByteArray())
                .isEqualTo(Bytes.parseHex("6274736E6F6F7000 00000001 000003EA"
                        + " 00000004 00000004 00000002 00000000 00DCDDB30F2F8000 01030C00"
                        + " 00000005 00000005 00000001 00000000 00DCDDB30F2F83E8 0240200000"));
    }

    @Test
    void aFullDiskEndsTheCaptureButThrowsNothingAtTheLink() {
        OutputStream full = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                throw new IOException("No space left on device");
            }
        };
        BtsnoopWriter capture = new BtsnoopWriter("capture", full, clock, 0);
        for (int i = 0; i < 1000; i++) {
            capture.record(true, new byte[256], 0, 256);
        }
        assertThat(capture.failure().orElseThrow())
                .hasMessage("the capture capture is incomplete: No space left on device");
    }
}
