package dev.airocbridge.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;

/** The entry point. */
@Command(
        name = "airoc",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        description = "Drives an Infineon AIROC Bluetooth controller on a serial port.",
        footer = {
            "%nExamples:",
            "  airoc bench                        Measure two emulated boards",
            "  airoc probe --port /dev/ttyUSB0    Say what is on a port",
            "  airoc bench --help                 A command's options and examples",
            "%nExit codes: 0 done; 1 a bad result; 2 wrong usage or a bad file; 3 no controller."
        })
public final class Main {
    private static final int HELP_WIDTH = 100;

    private Main() {}

    public static void main(String[] args) {
        System.setProperty("org.slf4j.simpleLogger.showThreadName", "false");
        System.setProperty("org.slf4j.simpleLogger.showLogName", "false");
        Shutdown.watch(Thread.currentThread());
        int code = Exit.BAD_RESULT;
        try {
            code = run(writer(FileDescriptor.out), writer(FileDescriptor.err), args);
        } finally {
            Shutdown.finished(code);
        }
        if (!Shutdown.isUnderWay()) {
            System.exit(code);
        }
    }

    /** Not System.out, which would hide a closed pipe from {@link PrintWriter#checkError()}. */
    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(new FileOutputStream(stream), true, Charset.defaultCharset());
    }

    /** Runs one command on this thread and returns its exit code. Interrupting the thread is like Ctrl-C. */
    static int run(PrintWriter out, PrintWriter err, String... args) {
        CommandLine line = new CommandLine(new Main());
        Commands.neededFor(args).forEach(line::addSubcommand);
        Converters.register(line);
        int code = line.setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(HELP_WIDTH)
                .setUsageHelpLongOptionsMaxWidth(28)
                .setParameterExceptionHandler((failure, ignored) -> Exit.reportUsage(failure))
                .setExecutionExceptionHandler((failure, command, parsed) -> Exit.report(failure, command))
                .execute(args);
        out.flush();
        err.flush();
        return code;
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"airoc " + Objects.requireNonNullElse(version, "(unpackaged)")};
        }
    }
}
