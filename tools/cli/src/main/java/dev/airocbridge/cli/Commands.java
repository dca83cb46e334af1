package dev.airocbridge.cli;

import java.util.List;
import java.util.Locale;

/** The commands, in the order of the help. */
final class Commands {
    /** Each is a class named like {@code BenchCommand}. */
    private static final List<String> NAMES = List.of(
            "bench",
            "stream",
            "ports",
            "probe",
            "bringup",
            "firmware",
            "dtm",
            "hci",
            "bridge",
            "emulate",
            "scan",
            "gatt",
            "pair",
            "bonds",
            "serve",
            "db",
            "completion");

    private Commands() {}

    /** Only the one that is named, if any is: picocli takes tens of milliseconds to read each command's options. */
    static List<Class<?>> neededFor(String... args) {
        boolean named = args.length > 0 && NAMES.contains(args[0]) && !args[0].equals("completion");
        return (named ? List.of(args[0]) : NAMES)
                .stream().<Class<?>>map(Commands::load).toList();
    }

    private static Class<?> load(String name) {
        String simpleName = name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1) + "Command";
        try {
            return Class.forName(Commands.class.getPackageName() + "." + simpleName);
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException("the command " + name + " is missing from this build", e);
        }
    }
}
