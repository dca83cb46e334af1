package dev.airocbridge.cli.common;

import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --state-dir}: where bonds and cached databases live. */
public final class StateDirectory {
    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            order = 990,
            description = "Where bonds and cached databases live. Default: the platform's usual place.")
    private @Nullable Path given;

    public Path path() {
        return given != null
                ? given
                : usual(System.getProperty("os.name"), Path.of(System.getProperty("user.home")), System::getenv);
    }

    static Path usual(String system, Path home, Function<String, @Nullable String> environment) {
        String name = system.toLowerCase(Locale.ROOT);
        if (name.startsWith("mac")) {
            return home.resolve("Library/Application Support/airoc");
        }
        boolean windows = name.startsWith("windows");
        String base = environment.apply(windows ? "LOCALAPPDATA" : "XDG_STATE_HOME");
        Path parent = base == null || base.isBlank()
                ? home.resolve(windows ? "AppData/Local" : ".local/state")
                : Path.of(base);
        return parent.resolve("airoc");
    }
}
