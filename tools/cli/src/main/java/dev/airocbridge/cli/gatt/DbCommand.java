package dev.airocbridge.cli.gatt;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.gatt.db.file.DatabaseFile;
import dev.airocbridge.hci.util.Bytes;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc db}. */
@Command(
        name = "db",
        description = "Look at a GATT database file without a board.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = DbCommand.Show.class,
        footer = {"%nExamples:", "  airoc db show design.cybt"})
public final class DbCommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Command(
            name = "show",
            description = "Print a database's handles, permissions, values and hash.",
            footer = {
                "%nExamples:",
                "  airoc db show design.cybt",
                "  airoc db show GeneratedSource/cycfg_gatt_db.c --json",
                "  airoc db show app.c -I include -D OTA_FW_UPGRADE"
            })
    static final class Show extends Job {
        @Parameters(paramLabel = "FILE", description = "A .cybt, a C macro table, or compiled table bytes (.bin).")
        private Path path;

        @Mixin
        private ImportMixin importing;

        @Override
        public int run() {
            DatabaseFile file = importing.read(path, this);
            if (json) {
                ObjectNode document = toJson(file.database());
                file.warnings().forEach(document.putArray("warnings")::add);
                print(document);
            } else {
                DatabaseListing.lines(file.database()).forEach(out()::println);
            }
            return Exit.OK;
        }
    }

    public static ObjectNode toJson(GattDatabase database) {
        ObjectNode document = Json.object()
                .put("hash", GattText.hex(database.hash()))
                .put("hash_msb_first", GattText.hex(Bytes.reversed(database.hash())));
        ArrayNode rows = document.putArray("attributes");
        for (Attribute attribute : database.attributes()) {
            rows.addObject()
                    .put("handle", attribute.handle())
                    .put("type", attribute.type().toString())
                    .put("permissions", Permission.toBits(attribute.permissions()))
                    .put("value", GattText.hex(attribute.value()))
                    .put("max_length", attribute.maxLength())
                    .put("kind", attribute.kind().name().toLowerCase(Locale.ROOT))
                    .put("name", attribute.name());
        }
        return document;
    }
}
