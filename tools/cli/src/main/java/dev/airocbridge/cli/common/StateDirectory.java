package dev.airocbridge.cli.common;

import dev.airocbridge.hci.port.internal.OperatingSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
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

    /** @param accountHome Java's {@code user.home}, which is {@code ?} for a user who is not in the password file */
    static Path usual(OperatingSystem system, String accountHome, Function<String, @Nullable String> environment) {
        boolean windows = system == OperatingSystem.WINDOWS;
        boolean mac = system == OperatingSystem.MACOS;
        String base = mac ? null : environment.apply(windows ? "LOCALAPPDATA" : "XDG_STATE_HOME");
        if (base != null && !base.isBlank()) {
            return Path.of(base, "airoc");
        }
        String below = mac ? "Library/Application Support" : windows ? "AppData/Local" : ".local/state";
        List<Path> places = Stream.of(windows ? null : environment.apply("HOME"), accountHome)
                .filter(Objects::nonNull)
                .map(Path::of)
                .filter(Path::isAbsolute)
                .map(home -> home.resolve(below).resolve("airoc"))
                .toList();
        // Bonds under the account's home stay in use: a device that is bonded cannot always be paired again.
        return places.stream()
                .filter(place -> Files.exists(place.resolve(BOND_FILE)))
                .findFirst()
                .or(() -> places.stream().findFirst())
                .orElseThrow(() -> new IllegalArgumentException(
                        "this user has no home directory for bonds and caches. Set HOME, or give --state-dir."));
    }
}
