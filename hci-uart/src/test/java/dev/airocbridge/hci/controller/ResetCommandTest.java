package dev.airocbridge.hci.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.controller.BoardReset.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class ResetCommandTest {
    @TempDir
    Path folder;

    private void run(String line, Duration timeout) {
        new ResetCommand(line, timeout, folder).run("$(touch made)", Mode.DOWNLOAD);
    }

    private void run(String line) {
        run(line, BoardReset.DEFAULT_TIMEOUT);
    }

    @Test
    void theModeAndThePortArriveAsVariablesAndThereIsNoInput() {
        run("cat; echo \"$AIROC_RESET_MODE $AIROC_RESET_PORT\" > seen");
        assertThat(folder.resolve("seen")).hasContent("download $(touch made)");
        assertThat(folder.resolve("made")).doesNotExist();
    }

    @Test
    void aFailureShowsItsCodeAndTheEndOfItsOutputAsText() {
        assertThatThrownBy(() -> run("yes | head -c 1000000; printf 'no \\033[31mrelay' >&2; exit 7"))
                .hasMessageContainingAll("exit code 7", "'...", "no \\x1B[31mrelay'")
                .satisfies(failure -> assertThat(failure.getMessage()).hasSizeLessThan(1500));
    }

    @Test
    void aCommandThatHangsIsKilledWithItsChildren() throws IOException {
        assertThatThrownBy(() -> run("trap '' TERM; sleep 60 & echo $! > child; wait", Duration.ofSeconds(1)))
                .hasMessageContaining("did not end within 1 s");
        long child = Long.parseLong(Files.readString(folder.resolve("child")).strip());
        // Where nothing reaps orphans, a killed one stays listed, but without its command.
        for (long end = System.nanoTime() + 10_000_000_000L; isRunning(child) && System.nanoTime() < end; ) {
            Thread.onSpinWait();
        }
        assertThat(isRunning(child)).isFalse();
    }

    private static boolean isRunning(long pid) {
        return ProcessHandle.of(pid).flatMap(child -> child.info().command()).isPresent();
    }

    @Test
    void anInterruptEndsIt() {
        Thread waiter = Thread.currentThread();
        CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS).execute(waiter::interrupt);
        assertThatThrownBy(() -> run("sleep 60")).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void aCommandIsNotRunWithItsLettersReplaced() {
        assertThat(ResetCommand.survivesLocale("relay büro", "ANSI_X3.4-1968")).isFalse();
        assertThat(ResetCommand.survivesLocale("relay büro", "UTF-8")).isTrue();
    }
}
