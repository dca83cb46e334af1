package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.error.ControllerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** A symbolic link that gives a pseudo-terminal a name of the user's choice. */
public record PtyLink(Path at, Path device) implements AutoCloseable {
    /** Replaces a symbolic link, which a killed process may have left, but no other file. */
    public static PtyLink create(Path at, Path device) {
        if (Files.exists(at, LinkOption.NOFOLLOW_LINKS) && !Files.isSymbolicLink(at)) {
            throw unusable(at, "a file that is not a symbolic link is there");
        }
        try {
            Files.deleteIfExists(at);
            Files.createSymbolicLink(at, device);
        } catch (IOException e) {
            throw unusable(at, "its directory is missing or cannot be written to");
        }
        return new PtyLink(at, device);
    }

    /** Removes the link, unless another process has taken it over. */
    @Override
    public void close() {
        try {
            if (Files.isSymbolicLink(at) && Files.readSymbolicLink(at).equals(device)) {
                Files.delete(at);
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(PtyLink.class).warn("cannot remove {}: {}", at, e.toString());
        }
    }

    private static ControllerException unusable(Path at, String why) {
        return new ControllerException(
                ControllerException.Kind.PORT_UNUSABLE, "cannot link a pty at " + at + ": " + why);
    }
}
