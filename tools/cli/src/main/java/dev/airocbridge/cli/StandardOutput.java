package dev.airocbridge.cli;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Remembers why a write failed, which a PrintWriter hides. A result that never reached its file is not a success. */
final class StandardOutput extends OutputStream {
    private final FileOutputStream target;
    private volatile @Nullable IOException failure;

    StandardOutput(FileOutputStream target) {
        this.target = target;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            target.write(bytes, offset, length);
        } catch (IOException e) {
            failure = e;
            throw e;
        }
    }

    /** Why output was lost. A reader that has seen enough, such as {@code head}, has lost nothing. */
    Optional<String> loss() {
        return Optional.ofNullable(failure)
                .map(IOException::getMessage)
                .filter(reason -> !reason.contains("pipe") && canSeek());
    }

    /** Tells a file from a pipe where the system's messages are not English. */
    private boolean canSeek() {
        Thread.interrupted(); // or the channel would close
        try {
            return target.getChannel().position() >= 0;
        } catch (IOException e) {
            return false;
        }
    }
}
