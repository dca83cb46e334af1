package dev.airocbridge.cli.gatt;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.host.Connection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code airoc gatt dump}. */
@Command(
        name = "dump",
        description = "List the peer's services, characteristics and descriptors, with the values that can be read.",
        footer = {
            "%nA characteristic is listed under the handle of its value.",
            "%nExamples:",
            "  airoc gatt dump --port /dev/ttyUSB0 --peer Thermometer",
            "  airoc gatt dump --port COM5 --peer C4:7E:10:52:9B:03/random --security encrypted --eatt 3 --json"
        })
final class GattDump extends GattJob {
    @Option(names = "--no-values", description = "Read nothing: on some devices a read has effects.")
    private boolean noValues;

    @Override
    void checkInput() {}

    @Override
    int use(Connection connection) {
        DatabaseDump dump = new DatabaseDump(connection, discover(connection));
        try {
            if (!noValues) {
                dump.readValues();
            }
        } finally { // what was learnt is worth having even if the peer then hangs up
            if (json) {
                print(dump.toJson());
            } else {
                dump.print(out(), (type, value) -> GattText.show(value));
            }
        }
        return Exit.OK;
    }
}
