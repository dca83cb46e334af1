package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc reset}. */
@Command(
        name = "reset",
        description = "Restart a board through its reset command, or through DTR.",
        footer = {
            "%nRTS is held meanwhile, since it chooses what the chip starts into. The chip is",
            "sent nothing; 'airoc probe' says what it then runs.",
            "%nExamples:",
            "  airoc reset --board desk",
            "  airoc reset --port /dev/ttyUSB0 --reset-command ./pulse.sh --download"
        })
final class ResetCommand extends Job {
    @Mixin
    private BoardMixin board;

    @Option(names = "--download", description = "Start into download mode, not into what the chip has stored.")
    private boolean download;

    @Override
    public int run() {
        BoardSettings settings = board.settings();
        BoardReset reset = settings.reset()
                .orElseThrow(() -> usage("give --reset-command or --reset-dtr, or a --board that has one of them"));
        if (ControllerMixin.isEmulator(settings)) {
            throw usage("that board would end with this command; reset one of 'airoc emulate --reset-scripts'");
        }
        Port port = settings.port();
        BoardReset.Mode mode = download ? BoardReset.Mode.DOWNLOAD : BoardReset.Mode.NORMAL;
        boolean heldRts;
        try (ByteChannel channel = port.open(settings.line())) {
            heldRts = reset.restart(port, channel, settings.line(), mode);
        }
        if (json) {
            print(Json.object()
                    .put("port", port.name())
                    .put("mode", Choice.name(mode))
                    .put("held_rts", heldRts));
        } else {
            out().println(Text.printable(port.name()) + " was reset for "
                    + (download ? "download mode" : "a normal start")
                    + (heldRts ? "" : "; it has no RTS, so the mode was left to the reset command"));
        }
        return Exit.OK;
    }
}
