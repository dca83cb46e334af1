package dev.airocbridge.cli.bench;

import dev.airocbridge.cli.board.EmulationMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lists the options of {@code bench} under headings. Picocli's own groups cannot hold options that come from mixins. */
final class BenchHelp {
    private static final Set<String> BOARD_OPTIONS = Set.of(
            "--port",
            "--board",
            "--peer",
            "--peer-port",
            "--peer-board",
            "--links",
            "--advertise",
            "--characteristic",
            "--no-include-search",
            "--connect-timeout",
            "--wait",
            "--firmware",
            "--peer-firmware");

    private enum Section {
        BOARDS("Boards and peers"),
        RUN("What to measure"),
        RESULTS("Results and thresholds"),
        EMULATION("Emulated boards, when there is no --port"),
        SECURITY("Security"),
        OTHER("The serial line, and options of every command");

        final String heading;

        Section(String heading) {
            this.heading = heading;
        }
    }

    private BenchHelp() {}

    static void addHeadings(CommandSpec command) {
        command.usageMessage().sectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, BenchHelp::options);
    }

    private static String options(Help help) {
        CommandSpec command = help.commandSpec();
        StringBuilder text = new StringBuilder();
        for (Section section : Section.values()) {
            List<OptionSpec> options = command.options().stream()
                    .filter(option -> !option.hidden() && sectionOf(option, command) == section)
                    .toList();
            text.append(help.createHeading("%n" + section.heading + ":%n"))
                    .append(help.optionListExcludingGroups(options));
        }
        return text.toString();
    }

    private static Section sectionOf(OptionSpec option, CommandSpec command) {
        String name = option.longestName();
        if (BOARD_OPTIONS.contains(name)) {
            return Section.BOARDS;
        } else if (name.equals("--json") || isFrom(BenchOutput.class, name, command)) {
            return Section.RESULTS;
        } else if (name.equals("--virtual") || isFrom(EmulationMixin.class, name, command)) {
            return Section.EMULATION;
        } else if (isFrom(SecurityMixin.class, name, command)) {
            return Section.SECURITY;
        }
        return name.equals("--baud") || option.order() == BenchCommand.RUN ? Section.RUN : Section.OTHER;
    }

    private static boolean isFrom(Class<?> mixin, String option, CommandSpec command) {
        return command.mixins().values().stream()
                .anyMatch(spec -> mixin.isInstance(spec.userObject()) && spec.findOption(option) != null);
    }
}
