package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.common.Converters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** What a newcomer types. */
class UsageTest {
    @TempDir
    Path folder;

    /** A word that starts with {@code @} is a file in the test's folder. */
    private Cli.Result run(String words) {
        return Cli.run(Stream.of(words.split(" "))
                .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word)
                .toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            prob                                          | 'prob' is not a command
            gatt                                          | dump, read, write, subscribe
            --json ports                                  | options go after the command
            bench --baud 921,600                          | Write it as 921600
            probe --port @none --baud 3,000,000           | Write it as 3000000
            probe --port @none --baud 3M                  | '3M' is not a whole number
            bench --seconds 0,5                           | such as 2 or 0.5
            bench --size 0x201                            | not 513
            bench --port @a --peer-port @b --no-rts       | needs --no-flow-control
            bench --port @a --peer TPUT --no-rts          | needs --no-flow-control
            gatt write --port @a --peer A --text Caf\uFFFD | UTF-8 locale
            """)
    void aMistakeIsExplained(String words, String explanation) {
        Cli.Result result = run(words);

        assertThat(result.err()).contains(explanation);
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "probe --port emulator --firmware @kept --snoop @kept",
                "firmware load @kept --port emulator --snoop @./kept",
                "bringup --port emulator --firmware @kept --junit @kept",
                "bringup --port emulator --junit @kept --snoop @no/folder",
                "bench --csv @kept --snoop @kept",
                "bridge --port emulator --link @kept"
            })
    void aRefusedCommandLosesNoFile(String words) throws IOException {
        byte[] patch = {0x4C, (byte) 0xFC, 5, 0, 0, 0x21, 0, 1, 0x4E, (byte) 0xFC, 4, -1, -1, -1, -1};
        Path kept = Files.write(folder.resolve("kept"), patch);

        Cli.Result result = run(words);

        assertThat(result.exit()).as(result.err()).isEqualTo(2);
        assertThat(kept).hasBinaryContent(patch);
    }

    @Test
    void helpIsAlsoAWord() {
        assertThat(run("help gatt read")).isEqualTo(run("gatt read --help"));
    }

    @Test
    void everyCommandHasExamplesThatFitAndParse() {
        CommandLine root = new CommandLine(Main.class);
        Commands.all().forEach(root::addSubcommand);
        Converters.register(root);
        checkExamples(root.setCaseInsensitiveEnumValuesAllowed(true), root);
    }

    private static void checkExamples(CommandLine root, CommandLine command) {
        String[] footer = command.getCommandSpec().usageMessage().footer();
        assertThat(footer).as(command.getCommandName()).contains("%nExamples:");
        for (String line : footer) {
            if (line.startsWith("  airoc ")) {
                assertThat(line).hasSizeLessThan(100);
                root.parseArgs(Pattern.compile("'[^']*'|\\S+")
                        .matcher(line.strip().replaceFirst("  .*", ""))
                        .results()
                        .skip(1)
                        .map(word -> word.group().replace("'", ""))
                        .toArray(String[]::new));
            }
        }
        command.getSubcommands().values().forEach(each -> checkExamples(root, each));
    }
}
