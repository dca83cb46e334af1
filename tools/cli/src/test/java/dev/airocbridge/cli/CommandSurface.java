package dev.airocbridge.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.testing.Images;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What scripts can rely on in the command, one fact to a line: its commands and options, and the exit code and JSON keys
 * of sample runs. Run on a release's jar, it prints the list that {@link ReleasedCommandsTest} holds later builds to.
 */
final class CommandSurface {
    private static final String TABLE = """
            const uint8_t gatt_database[] = {
                PRIMARY_SERVICE_UUID16(1, 0x180F),
                CHARACTERISTIC_UUID16(2, 3, 0x2A19, GATTDB_CHAR_PROP_READ, GATTDB_PERM_READABLE),
            };
            """;

    /** Runs that need no peer and end by themselves. A word that starts with {@code @} is a file in the work folder. */
    private static final String SIMPLE_RUNS = """
            bench --seconds 0.5 --warmup 0 --json
            bench --seconds 0.2 --warmup 0 --min-kbps 99999
            bench --size 513
            bringup --port emulator --check-baud 3000000 --json
            bringup --port emulator --check-baud 3000000 --expect-build 1
            completion --json
            db show @table.c --json
            db show @absent.c
            dtm tx --port emulator --seconds 0.01 --json
            dtm rx --port emulator --seconds 0.01 --json
            dtm rx --port emulator --seconds 0.01 --min-packets 1
            dtm per --port emulator --peer-port emulator --seconds 0.1 --max-per 100 --json
            dtm carrier --port emulator --mhz 2440 --seconds 0.01 --json
            dtm receive-only --port emulator --mhz 2440 --seconds 0.01 --json
            dtm radio-tx --port emulator --seconds 0.01 --json
            dtm radio-rx --port emulator --peer 20:81:9A:10:00:01 --seconds 0.01 --json
            firmware inspect @patch.hcd --json
            firmware inspect @app.hex --json
            firmware inspect @table.c
            firmware load @patch.hcd --port emulator --json
            hci --port emulator read-local-version-information --json
            hci --port emulator 0xFC99 --json
            hci --port emulator chip-erase
            no-such-command
            ports --json
            probe --port emulator --json
            probe --port @absent
            """;

    private final SortedSet<String> facts = new TreeSet<>();
    private final Path folder;

    private CommandSurface(Path folder) {
        this.folder = folder;
    }

    /** The argument is an empty folder to work in. */
    public static void main(String[] args) throws IOException {
        options().forEach(System.out::println);
        runs(Path.of(args[0])).forEach(System.out::println);
    }

    static SortedSet<String> options() {
        CommandLine root = new CommandLine(Main.class);
        Commands.all().forEach(root::addSubcommand);
        SortedSet<String> facts = new TreeSet<>();
        addOptions(root.getCommandSpec(), facts);
        return facts;
    }

    private static void addOptions(CommandSpec command, SortedSet<String> facts) {
        for (OptionSpec option : command.options()) {
            for (String name : option.names()) {
                facts.add(command.qualifiedName() + " " + name + (option.arity().max() > 0 ? " VALUE" : ""));
            }
        }
        command.subcommands().values().forEach(each -> addOptions(each.getCommandSpec(), facts));
    }

    static SortedSet<String> runs(Path folder) throws IOException {
        Files.writeString(folder.resolve("table.c"), TABLE);
        Files.write(folder.resolve("patch.hcd"), Images.patch(100));
        Files.write(folder.resolve("app.hex"), Images.hex(Images.hexRange(0x50_3000, Images.code(100))));
        Files.write(folder.resolve("mini.hex"), Images.hex(Images.hexRange(0x22_0000, Images.code(64))));
        CommandSurface surface = new CommandSurface(folder);
        SIMPLE_RUNS.lines().forEach(surface::run);
        surface.addRunsUntilStopped();
        surface.addRunsWithAPeer();
        return Collections.unmodifiableSortedSet(surface.facts);
    }

    private void addRunsUntilStopped() {
        Map<String, String> readyTexts = new LinkedHashMap<>();
        readyTexts.put("bridge --port emulator --link @bridged --json", "}");
        readyTexts.put("emulate --link-dir @boards --json", "ready");
        readyTexts.put("serve --port emulator --db @table.c --state-dir @served --json", "advertising as");
        readyTexts.put("stream --port emulator --state-dir @served --json", "advertising as");
        readyTexts.forEach((words, ready) -> {
            try (Cli command = start(words)) {
                command.awaitText(ready);
                add(words, command.stop());
            }
        });
    }

    private void addRunsWithAPeer() {
        try (RemoteDevice device = new RemoteDevice(folder.resolve("state"))) {
            Stream.of(
                            "scan --seconds 1 --json",
                            "gatt dump --peer Sensor --json",
                            "gatt read --peer Sensor --handle 0x22 --json",
                            "gatt read --peer Sensor --handle 0x34",
                            "gatt write --peer Sensor --handle 0x32 01 --json",
                            "pair --peer Sensor --json")
                    .forEach(words -> add(words, device.run(words)));
            run("bonds --state-dir @state --json");

            String subscribe = "gatt subscribe --peer Sensor --handle 0x22 --count 1 --json";
            try (Cli command = device.start(subscribe)) {
                command.awaitText("subscribed to");
                device.served.notify(device.characteristic(RemoteDevice.LEVEL), new byte[] {1});
                add(subscribe, command.await());
            }
            run("bonds forget --all --state-dir @state --json");

            String flash = "firmware flash @app.hex --minidriver @mini.hex --json --port";
            // A CYW20819's loader does not tell its version, so with that chip the numbers in "before" are null.
            BoardOptions blank = BoardOptions.builder()
                    .chip(ChipModel.CYW20719)
                    .bootMode(BootMode.DOWNLOAD)
                    .lenient(true)
                    .build();
            add(
                    flash,
                    start(flash + " "
                                    + device.emulator.addBoard(blank).openPty().name())
                            .await());
        }
    }

    private void run(String words) {
        add(words, start(words).await());
    }

    private Cli start(String words) {
        return Cli.start(Stream.of(words.split(" "))
                .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word)
                .toArray());
    }

    private void add(String words, Cli.Result result) {
        facts.add(words + " => exit " + result.exit());
        if (words.contains("--json")) {
            addKeys(words + " => ", "", result.json());
        }
    }

    /** Each key with the type of its value. The plain items of a list are left out, since they vary from run to run. */
    private void addKeys(String run, String path, JsonNode node) {
        if (node.isArray() && !path.equals(".ports")) { // the machine decides which ports there are
            node.forEach(item -> addKeys(run, path + "[]", item));
        }
        node.properties().forEach(field -> {
            String key = path + "." + field.getKey();
            facts.add(run + key + " " + field.getValue().getNodeType().name().toLowerCase(Locale.ROOT));
            addKeys(run, key, field.getValue());
        });
    }
}
