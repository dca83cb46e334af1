package dev.airocbridge.cli.board;

import dev.airocbridge.hci.controller.ControllerOptions;
import picocli.CommandLine.Option;

/** {@code --recover}, for commands that are left running. */
public final class RecoveryMixin {
    @Option(
            names = "--recover",
            description = "After a hardware error, lost framing, a chip reset or a replugged adapter, bring the board"
                    + " back instead of exiting.")
    private boolean recover;

    public ControllerOptions apply(ControllerOptions options) {
        return options.withRecovery(recover);
    }
}
