package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Each start builds only the commands that it needs, and the user must not be able to tell. */
class CommandsTest {
    private static CommandLine builtFor(String... args) {
        CommandLine root = new CommandLine(Main.class);
        Commands.addTo(root, args);
        return root;
    }

    @Test
    void onlyWhatIsNamedIsBuilt() {
        assertThat(builtFor("--help").getSubcommands().values())
                .allMatch(command -> command.getCommandSpec().options().isEmpty());
        CommandLine root = builtFor("gatt", "read", "--peer", "scan");
        assertThat(root.getSubcommands()).containsOnlyKeys("gatt");
        assertThat(root.getSubcommands().get("gatt").getSubcommands()).containsOnlyKeys("read");
    }

    @Test
    void theHelpBreaksLinesBetweenWords() {
        CommandLine root = builtFor("--help");
        HelpLayout.fit(root, 80);
        String help = root.getUsageMessage().replaceAll("\\s+", " ");
        for (CommandLine command : root.getSubcommands().values()) {
            assertThat(help).contains(command.getCommandSpec().usageMessage().description()[0]);
        }
    }

    @Test
    void theHelpIsThatOfTheWholeTree() {
        CommandLine whole = builtFor("completion");
        assertThat(builtFor("--help").getUsageMessage()).isEqualTo(whole.getUsageMessage());
        whole.getSubcommands()
                .forEach((group, command) -> command.getSubcommands().forEach((name, member) -> {
                    CommandLine alone = builtFor(group, name)
                            .getSubcommands()
                            .get(group)
                            .getSubcommands()
                            .get(name);
                    assertThat(alone.getUsageMessage()).isEqualTo(member.getUsageMessage());
                }));
    }
}
