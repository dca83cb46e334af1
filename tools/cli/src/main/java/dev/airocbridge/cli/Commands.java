package dev.airocbridge.cli;

import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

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

    /** Every command's class. */
    static List<Class<?>> all() {
        return CLASSES.stream().<Class<?>>map(Commands::load).toList();
    }

    /**
     * Adds the commands that these arguments need, and no more, since picocli takes tens of milliseconds to read each
     * command's options. The main help and the message for a mistyped command need only names and descriptions.
     */
    static void addTo(CommandLine root, String... args) {
        List<String> words = List.of(args);
        boolean namesOne = false;
        for (String type : CLASSES) {
            int position = words.indexOf(commandName(type));
            if (position == 0 && !args[0].equals("completion")) {
                root.addSubcommand(narrowed(load(type), words.size() > 1 ? args[1] : ""));
                return;
            }
            namesOne |= position >= 0;
        }
        for (Class<?> type : all()) {
            root.addSubcommand(namesOne ? type : outline(type));
        }
    }

    /** The command. If it is a group such as {@code gatt} and the next word names a member, it has only that one. */
    private static Object narrowed(Class<?> type, String next) {
        for (Class<?> member : type.getAnnotation(Command.class).subcommands()) {
            if (member.getAnnotation(Command.class).name().equals(next)) {
                return outline(type).addSubcommand(member);
            }
        }
        return type;
    }

    /** A command with its name and description, and no options. */
    private static CommandLine outline(Class<?> type) {
        Command declared = type.getAnnotation(Command.class);
        CommandSpec spec = CommandSpec.create().name(declared.name());
        spec.usageMessage().header(declared.header()).description(declared.description());
        return new CommandLine(spec);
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
