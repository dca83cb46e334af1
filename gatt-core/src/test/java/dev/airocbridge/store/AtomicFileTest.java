package dev.airocbridge.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A model of Windows, where a rename fails for as long as another program has the target open. */
class AtomicFileTest {
    private Duration now = Duration.ZERO;
    private int renames;

    private void renameWhileOpenFor(int millis, FileSystemException refusal) throws IOException {
        AtomicFile.rename(
                () -> {
                    if (now.toMillis() < millis) {
                        throw refusal;
                    }
                    renames++;
                },
                pause -> now = now.plus(pause));
    }

    @Test
    void aVirusScannerIsWaitedFor() throws IOException {
        renameWhileOpenFor(400, new AccessDeniedException("bonds.json"));
        renameWhileOpenFor(900, new FileSystemException("bonds.json", null, "it is being used by another process"));

        assertThat(renames).isEqualTo(2);
        assertThat(now).isLessThan(Duration.ofSeconds(1));
    }

    @Test
    void aFileThatStaysOpenFailsAfterAboutASecond() {
        FileSystemException refusal = new AccessDeniedException("bonds.json");

        assertThatThrownBy(() -> renameWhileOpenFor(60_000, refusal)).isSameAs(refusal);
        assertThat(now).isBetween(Duration.ofMillis(900), Duration.ofMillis(1100));
    }

    @Test
    void aMissingFileIsNotWaitedFor() {
        assertThatThrownBy(() -> renameWhileOpenFor(60_000, new NoSuchFileException("bonds.json.new")))
                .isInstanceOf(NoSuchFileException.class);
        assertThat(now).isZero();
    }
}
