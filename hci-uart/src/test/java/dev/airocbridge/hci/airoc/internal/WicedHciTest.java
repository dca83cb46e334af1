package dev.airocbridge.hci.airoc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WicedHciTest {
    @Test
    void decodesAVersionReplyBetweenCutFrames() {
        var frames = WicedHci.frames(
                Bytes.parseHex("6F 6B 0A  19 05 00 00 00  19 02 FF 09 00 01 01 00 E1 00 53 51 00 00  19 02 00 20"));

        assertThat(frames).hasSize(2);
        assertThat(WicedHci.version(frames)).hasValue("SDK 1.1.0.225 on a CYW20819");
    }

    @Test
    void noiseIsNoApplication() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            byte[] noise = new byte[random.nextInt(300)];
            random.nextBytes(noise);
            assertThat(WicedHci.frames(noise)).isEmpty();
        }
        assertThat(WicedHci.frames(Bytes.parseHex("19 00 00 00 00"))).isEmpty();
    }
}
