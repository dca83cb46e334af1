package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Help and other text fit the terminal. */
class WidthTest {
    private static final CommandLine ROOT = new CommandLine(Main.class);

    static {
        Commands.all().forEach(ROOT::addSubcommand);
    }

    @ParameterizedTest
    @ValueSource(ints = {55, 80, 120})
    void everyHelpFitsAndKeepsItsExamplesWhole(int width) {
        check(ROOT, width);
    }

    private static void check(CommandLine command, int width) {
        HelpLayout.fit(command, width);
        String help = command.getUsageMessage(CommandLine.Help.Ansi.OFF);
        assertThat(help.lines()).allSatisfy(line -> assertThat(line).hasSizeLessThanOrEqualTo(width));
        String asAShellReadsIt = help.replaceAll(" [\\\\^]\\R +", " ");
        for (String line : command.getCommandSpec().usageMessage().footer()) {
            if (line.startsWith("  airoc ")) {
                assertThat(asAShellReadsIt).contains(line.strip().split(" {2,}", 2)[0]);
            }
        }
        command.getSubcommands().values().forEach(each -> check(each, width));
    }

    private static List<String> shown(String... flushedParts) {
        StringWriter terminal = new StringWriter();
        PrintWriter out = new PrintWriter(new WrappingWriter(new PrintWriter(terminal), () -> 40));
        for (String part : flushedParts) {
            out.print(part);
            out.flush();
        }
        return terminal.toString().lines().toList();
    }

    @Test
    void longLinesBreakBetweenWordsAndUnderTheirColumn() {
        assertThat(shown("airoc: nothing answered on the port. Check that the board has power.\n"))
                .containsExactly("airoc: nothing answered on the port.", "  Check that the board has power.");
        assertThat(shown("50%", "\rrun 1 of 2: 1028.9 kbps (notify, 20 B values)\n"))
                .containsExactly("50%", "run 1 of 2: 1028.9 kbps (notify, 20 B", "  values)");
        assertThat(shown("features      encryption, ping, privacy, 2M PHY\n"))
                .containsExactly("features      encryption, ping, privacy,", "              2M PHY");
    }

    @Test
    void promptsCommandsAndLongWordsStayWhole() {
        String hex = "ab".repeat(30);
        String command = "  airoc firmware flash saved.hex --port /dev/ttyUSB0 --overwrite-factory";
        assertThat(shown("Passkey: ")).containsExactly("Passkey: ");
        assertThat(shown(command + "\n")).containsExactly(command);
        assertThat(shown(hex + "\n")).containsExactly(hex);
        assertThat(shown(hex + " end\n")).containsExactly(hex, "  end");
    }
}
