package dev.airocbridge.cli.gatt;

import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code airoc gatt}. */
@Command(
        name = "gatt",
        description = "Explore and use a remote device's GATT database.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {GattDump.class, GattRead.class, GattWrite.class, GattSubscribe.class},
        footer = {
            "%nExamples:",
            "  airoc gatt dump --port /dev/ttyUSB0 --peer Thermometer",
            "  airoc gatt read --port /dev/ttyUSB0 --peer 20:81:9A:10:00:02 --handle 0x002A",
            "  airoc gatt write --port COM5 --peer Thermometer --uuid 2a06 02",
            "  airoc gatt subscribe --port COM5 --peer Thermometer --uuid 'Battery Level'"
        })
final class GattCommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;
}
