package dev.airocbridge.cli.common;

import dev.airocbridge.hci.error.BadFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** Checks the output files before the run, so that no result is lost to a bad path and no input is overwritten. */
final class OutputFiles {
    private static final List<String> OPTIONS = List.of("--report", "--csv", "--junit", "--snoop", "--dump", "OUT.hex");

    private OutputFiles() {}

    static void check(ParseResult given) {
        Map<String, Path> files = new LinkedHashMap<>();
        for (ArgSpec argument : given.matchedArgs()) {
            Object value = argument.getValue();
            if (value instanceof Path file) {
                files.put(argument instanceof OptionSpec option ? option.longestName() : argument.paramLabel(), file);
            }
        }
        for (String option : OPTIONS) {
            Path output = files.remove(option);
            if (output != null) {
                checkWritable(output);
                files.forEach((other, file) -> {
                    if (isSame(output, file)) {
                        throw new BadFileException(option + " and " + other + " must be different files, or " + file
                                + " would be overwritten");
                    }
                });
            }
        }
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException notThereYet) {
            return one.toAbsolutePath()
                    .normalize()
                    .equals(other.toAbsolutePath().normalize());
        }
    }

    private static void checkWritable(Path file) {
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || Files.isDirectory(file)) {
            throw new BadFileException("cannot write " + file + ": it is a folder. Add a file's name.");
        }
        if (!Files.isDirectory(folder)) {
            throw new BadFileException("cannot write " + file + ": there is no folder " + folder);
        }
        if (!Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new BadFileException("cannot write " + file + ": permission denied");
        }
    }
}
