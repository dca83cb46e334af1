package dev.airocbridge.hci.port.internal;

import com.fazecast.jSerialComm.SerialPort;
import dev.airocbridge.hci.error.ControllerException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Every use of jSerialComm starts here, since the first one unpacks and loads its native part.
 *
 * <p>Left alone on Unix, it unpacks to a fixed folder that every user may write to, and loads whatever it finds there
 * the next time. So it is given a new folder that only this user can enter, which is removed once the library is loaded.
 */
public final class SerialLibrary {
    private static final String TEMPORARY_FOLDER = "java.io.tmpdir";
    private static final String APPLICATION_ID = "fazecast.jSerialComm.appid";

    private static boolean loaded;

    private SerialLibrary() {}

    public static <T> T call(Supplier<T> use) {
        try {
            load();
            return use.get();
        } catch (LinkageError e) {
            throw unusable(e);
        }
    }

    private static synchronized void load() {
        // Windows gives each user a temporary folder, and could not remove a library that is in use.
        if (!loaded && OperatingSystem.current() != OperatingSystem.WINDOWS) {
            Path folder = Stream.of(
                            System.getProperty(TEMPORARY_FOLDER),
                            System.getenv("HOME"),
                            System.getProperty("user.home"))
                    .filter(Objects::nonNull)
                    .map(SerialLibrary::newPrivateFolder)
                    .flatMap(Optional::stream)
                    .findFirst()
                    .orElseThrow(() -> unusable(new IOException("no folder can be written to and run from")));
            loadFrom(folder);
        }
        loaded = true;
    }

    /**
     * Has jSerialComm unpack into this folder. It reads both properties once. The unique id also stops it from loading
     * a copy under the user's home.
     */
    private static void loadFrom(Path folder) {
        String temporary = System.setProperty(TEMPORARY_FOLDER, folder.toString());
        String id = System.setProperty(APPLICATION_ID, String.valueOf(folder.getFileName()));
        try {
            String unused = SerialPort.getVersion();
        } finally {
            restore(TEMPORARY_FOLDER, temporary);
            restore(APPLICATION_ID, id);
            remove(folder);
        }
    }

    /**
     * Makes a folder for this user alone. Empty if the parent cannot be written to, or is mounted so that no program
     * may run from it.
     */
    private static Optional<Path> newPrivateFolder(String parent) {
        try {
            // createTempDirectory would take 20 ms to load SecureRandom. This too fails if the name has been taken.
            String name = "airoc-serial-"
                    + Long.toHexString(ThreadLocalRandom.current().nextLong());
            Path folder = Files.createDirectory(Path.of(parent, name), permissions("rwx------"));
            Path trial = Files.createFile(folder.resolve("trial"), permissions("r-x------"));
            if (Files.isExecutable(trial)) {
                return Optional.of(folder);
            }
            remove(folder);
        } catch (IOException | InvalidPathException e) {
            LoggerFactory.getLogger(SerialLibrary.class).debug("cannot unpack the serial library: {}", e.toString());
        }
        return Optional.empty();
    }

    private static FileAttribute<?> permissions(String text) {
        return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(text));
    }

    private static void restore(String property, @Nullable String value) {
        if (value == null) {
            System.clearProperty(property);
        } else {
            System.setProperty(property, value);
        }
    }

    private static void remove(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        } catch (IOException e) {
            LoggerFactory.getLogger(SerialLibrary.class).debug("cannot remove {}: {}", folder, e.toString());
        }
    }

    private static ControllerException unusable(Throwable cause) {
        return new ControllerException(
                ControllerException.Kind.PORT_UNUSABLE,
                "the serial library's native part does not load on this machine. It needs a directory from which"
                        + " programs may run: name one with -Djava.io.tmpdir=DIR in JAVA_OPTS.",
                cause);
    }
}
