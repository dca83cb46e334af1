package dev.airocbridge.cli.common;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.util.Require;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --state-dir}: where bonds and cached databases live. */
public final class StateDirectory {
    public static final String BOND_FILE = "bonds.json";

    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            order = 990,
            description =
                    "Where bonds, cached databases and saved factory sections live. Default: the platform's usual place.")
    private @Nullable Path given;

    public Path path() {
        return given != null
                ? given
                : usual(OperatingSystem.current(), System.getProperty("user.home"), System::getenv);
    }

    /**
     * Refuses a folder that can be neither written nor made, while nothing is lost yet. It makes no folder that stays.
     *
     * @param contents what is to be kept there, for the message
     */
    public static void requireWritable(Path folder, String contents) {
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing)) {
            throw refusal(folder, contents, existing + " is not a folder");
        }
        try {
            // Permissions do not tell of a read-only disk. createTempFile would take 15 ms to load SecureRandom.
            String name =
                    ".airoc" + Long.toHexString(ThreadLocalRandom.current().nextLong());
            Files.delete(Files.createFile(existing.resolve(name)));
        } catch (IOException e) {
            String reason = e instanceof FileSystemException refused ? refused.getReason() : e.getMessage();
            String cause =
                    e instanceof AccessDeniedException ? ": permission denied" : reason == null ? "" : ": " + reason;
            throw refusal(folder, contents, existing + " is not writable" + cause);
        }
    }

    /** Like {@link #requireWritable}, for the bond file. Its lock file may belong to root, after a run with sudo. */
    public static void requireBondsWritable(Path stateDir) {
        requireWritable(stateDir, "bonds");
        Path lock = stateDir.resolve(BOND_FILE + ".lock");
        if (Files.exists(lock) && (!Files.isWritable(lock) || Files.isDirectory(lock))) {
            throw refusal(stateDir, "bonds", lock + " is not writable");
        }
    }

    private static BadFileException refusal(Path folder, String contents, String reason) {
        return new BadFileException("cannot keep " + contents + " in " + folder + ", since " + reason
                + ". Choose another state directory with --state-dir.");
    }

    /**
     * The platform's usual state directory.
     *
     * @param accountHome Java's {@code user.home}, which is {@code ?} for a user who is not in the password file
     */
    static Path usual(OperatingSystem system, String accountHome, Function<String, @Nullable String> environment) {
        boolean windows = system == OperatingSystem.WINDOWS;
        boolean mac = system == OperatingSystem.MACOS;
        String base = mac ? null : environment.apply(windows ? "LOCALAPPDATA" : "XDG_STATE_HOME");
        if (base != null && !base.isBlank()) {
            return Path.of(base, "airoc");
        }
        String below = mac ? "Library/Application Support" : windows ? "AppData/Local" : ".local/state";
        List<Path> places = new ArrayList<>();
        for (String home : Arrays.asList(windows ? null : environment.apply("HOME"), accountHome)) {
            if (home != null && Path.of(home).isAbsolute()) {
                places.add(Path.of(home, below, "airoc"));
            }
        }
        Require.that(
                !places.isEmpty(),
                "this user has no home directory for bonds and caches. Set HOME, or give --state-dir.");
        // Bonds under the account's home stay in use: a device that is bonded cannot always be paired again.
        for (Path place : places) {
            if (Files.exists(place.resolve(BOND_FILE))) {
                return place;
            }
        }
        return places.get(0);
    }
}
