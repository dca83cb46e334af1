package dev.airocbridge.cli.common;

import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.CommandSpec;

/** {@code --verbose}: the libraries' debug log on standard error, each line with the milliseconds since its start. */
final class Verbose {
    private Verbose() {}

    /**
     * Turns the debug log on. The logging library reads its settings once, so nothing may have asked it for a logger
     * yet.
     */
    static void start(CommandSpec command) {
        System.setProperty("org.slf4j.simpleLogger.log.dev.airocbridge", "debug");
        System.setProperty("org.slf4j.simpleLogger.showDateTime", "true");
        // Not the arguments, which can hold a passkey or a key.
        LoggerFactory.getLogger(Verbose.class)
                .debug(
                        "{}, '{}', on Java {}, {} {} {}",
                        String.join(" ", command.root().version()),
                        command.qualifiedName(),
                        System.getProperty("java.version"),
                        System.getProperty("os.name"),
                        System.getProperty("os.version"),
                        System.getProperty("os.arch"));
    }
}
