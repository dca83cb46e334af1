package dev.airocbridge.cli;

import dev.airocbridge.bench.result.Report;
import dev.airocbridge.cli.bench.BenchCommand;
import dev.airocbridge.cli.bench.BenchOutput;
import dev.airocbridge.cli.common.Converters;
import java.io.PrintWriter;
import picocli.CommandLine;

/** For the probes of the limits. Unlike {@link Cli}, it uses the caller's thread and keeps no output in memory. */
public final class CommandAccess {
    private CommandAccess() {}

    public static int run(PrintWriter out, PrintWriter err, String... words) {
        return Main.run(out, err, words);
    }

    /** Does what {@code airoc bench} with these options does once it has measured. */
    public static int publish(Report report, PrintWriter out, PrintWriter err, String... options) {
        CommandLine line = new CommandLine(new BenchCommand()).setOut(out).setErr(err);
        Converters.register(line);
        line.parseArgs(options);
        BenchOutput output = (BenchOutput) line.getMixins().get("output");
        return output.publish(report);
    }
}
