package dev.airocbridge.hci.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class SpoolTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    @Test
    void growsDuringAWriteAndKeepsTheOrderAndTheBound() {
        Semaphore writing = new Semaphore(0);
        Semaphore mayWrite = new Semaphore(1);
        ByteArrayOutputStream out = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                writing.release();
                mayWrite.acquireUninterruptibly();
                super.write(bytes, offset, length);
            }
        };
        byte[] bytes = new byte[110];
        new Random(1).nextBytes(bytes);
        try (Spool spool = new Spool(16, 100, Duration.ZERO)) {
            spool.start("spool", () -> out, failure -> {});
            assertThat(spool.offer(bytes, 0, 10)).isTrue();
            assertThat(spool.drain(LONG, LONG)).isTrue();
            assertThat(spool.offer(bytes, 10, 12))
                    .as("around the small ring's end")
                    .isTrue();
            writing.acquireUninterruptibly(2);
            assertThat(spool.offer(bytes, 22, 88))
                    .as("around the large ring's end")
                    .isTrue();
            assertThat(spool.offer(bytes, 0, 1)).isFalse();
            mayWrite.release(10);
            assertThat(spool.drain(LONG, LONG)).isTrue();
        }
        assertThat(out.toByteArray()).isEqualTo(bytes);
    }
}
