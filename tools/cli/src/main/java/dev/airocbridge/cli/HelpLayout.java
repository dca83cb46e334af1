package dev.airocbridge.cli;

import dev.airocbridge.cli.common.Terminal;
import dev.airocbridge.hci.util.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Fits a command's help into a width. picocli does that for the options, but would break an example anywhere. */
final class HelpLayout {
    /** The least width that picocli accepts. */
    private static final int NARROWEST = 55;

    /** Longer lines are hard to read. */
    private static final int WIDEST = 120;

    /** A quoted text, or an option with its value, or any other word. */
    private static final Pattern ARGUMENT = Pattern.compile("(--\\S+ (?!-))?('[^']*'|\"[^\"]*\"|\\S+)");

    private HelpLayout() {}

    static void fit(CommandLine command, int columns) {
        int width = Math.max(NARROWEST, Math.min(WIDEST, columns));
        command.setUsageHelpWidth(width).setUsageHelpLongOptionsMaxWidth(width >= 100 ? 28 : width >= 80 ? 24 : 20);
        command.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_FOOTER, help -> footer(help, width));
    }

    private static String footer(Help help, int width) {
        List<String> given = String.format(
                        String.join("%n", help.commandSpec().usageMessage().footer()))
                .lines()
                .toList();
        boolean examplesFit = given.stream().filter(HelpLayout::isExample).allMatch(line -> line.length() <= width);
        StringBuilder text = new StringBuilder();
        for (String line : given) {
            List<String> parts = isExample(line) && !examplesFit
                    ? example(line, width)
                    : line.startsWith(" ") ? Terminal.wrap(line, width) : Text.wrap(line, width, 0);
            parts.forEach(part -> text.append(part).append(System.lineSeparator()));
        }
        return text.toString();
    }

    private static boolean isExample(String line) {
        return line.startsWith("  airoc ");
    }

    /**
     * Fits an example into the width. Its explanation becomes a comment above the command, and a long command is
     * continued as a shell expects.
     */
    private static List<String> example(String line, int width) {
        String[] commandAndExplanation = line.strip().split(" {2,}", 2);
        List<String> lines = new ArrayList<>();
        if (commandAndExplanation.length == 2) {
            Text.wrap(commandAndExplanation[1], width - 4, 0).forEach(part -> lines.add("  # " + part));
        }
        String continuation = Terminal.isWindows() ? " ^" : " \\";
        StringBuilder current = new StringBuilder(" ");
        for (MatchResult argument :
                ARGUMENT.matcher(commandAndExplanation[0]).results().toList()) {
            boolean last = argument.end() == commandAndExplanation[0].length();
            if (current.length() + 1 + argument.group().length() + (last ? 0 : continuation.length()) > width) {
                lines.add(current + continuation);
                current = new StringBuilder("     ");
            }
            current.append(' ').append(argument.group());
        }
        lines.add(current.toString());
        return lines;
    }
}
