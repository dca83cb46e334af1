package dev.airocbridge.cli;

import java.util.List;
import java.util.Locale;

/** The commands, in the order of the help. */
final class Commands {
    /** Each one's class, below this package. They are named in text so that only the one in use is loaded. */
    private static final List<String> CLASSES = List.of(
            "bench.BenchCommand",
            "bench.StreamCommand",
            "board.PortsCommand",
            "board.ProbeCommand",
            "board.ResetCommand",
            "board.MonitorCommand",
            "board.BringupCommand",
            "board.FirmwareCommand",
            "dtm.DtmCommand",
            "board.HciCommand",
            "board.BridgeCommand",
            "board.EmulateCommand",
            "peer.ScanCommand",
            "gatt.GattCommand",
            "shell.ShellCommand",
            "peer.PairCommand",
            "peer.BondsCommand",
            "gatt.ServeCommand",
            "gatt.DbCommand",
            "CompletionCommand");

    private Commands() {}

    /**
     * The commands to load: only the one named, if any, since picocli takes tens of milliseconds to read each command's
     * options.
     */
    static List<Class<?>> neededFor(String... args) {
        List<String> named = CLASSES.stream()
                .filter(type -> args.length > 0 && commandName(type).equals(args[0]) && !args[0].equals("completion"))
                .toList();
        return (named.isEmpty() ? CLASSES : named)
                .stream().<Class<?>>map(Commands::load).toList();
    }

    private static String commandName(String type) {
        return type.substring(type.indexOf('.') + 1, type.lastIndexOf("Command"))
                .toLowerCase(Locale.ROOT);
    }

    private static Class<?> load(String type) {
        try {
            return Class.forName(Commands.class.getPackageName() + "." + type);
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException("the command " + commandName(type) + " is missing from this build", e);
        }
    }
}
