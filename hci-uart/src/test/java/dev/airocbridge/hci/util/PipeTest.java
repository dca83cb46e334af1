package dev.airocbridge.hci.util;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs({OS.LINUX, OS.MAC})
class PipeTest {
    @TempDir
    Path folder;

    private Path fifo;

    @BeforeEach
    void makeFifo() throws IOException, InterruptedException {
        fifo = folder.resolve("fifo");
        assertThat(new ProcessBuilder("mkfifo", fifo.toString()).start().waitFor())
                .isZero();
    }

    @Test
    void aReaderGetsEveryByteAndThenTheEnd() throws IOException, InterruptedException {
        byte[] bytes = new byte[200_000];
        new Random(1).nextBytes(bytes);
        Path copy = folder.resolve("copy");
        Process reader = new ProcessBuilder("cat", fifo.toString())
                .redirectOutput(copy.toFile())
                .start();
        Pipe.writeFile(fifo, bytes);
        assertThat(reader.waitFor()).isZero();
        assertThat(copy).hasBinaryContent(bytes);
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 200_000})
    void aFifoThatNobodyOpensIsGivenUp(int length) {
        Thread.currentThread().interrupt(); // shortens the wait for a reader
        assertThatThrownBy(() -> Pipe.writeFile(fifo, new byte[length]))
                .hasMessage("nobody has opened the pipe to read it; the last %d bytes were not written", length);
        assertThat(Thread.interrupted()).isTrue();
    }
}
