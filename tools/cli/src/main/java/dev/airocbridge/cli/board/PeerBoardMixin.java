package dev.airocbridge.cli.board;

import dev.airocbridge.hci.boards.BoardSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The second board of a command that drives both ends of a link. */
public final class PeerBoardMixin {
    @Option(names = "--peer-port", paramLabel = "PORT", order = -9, description = "A second board, as the peer.")
    private List<String> ports = new ArrayList<>();

    @Option(
            names = "--peer-board",
            paramLabel = "NAME",
            order = -8,
            description = "The same, by its name in the boards file.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--peer-reset-command",
            paramLabel = "CMD",
            order = 924,
            description = "A reset command for the second board, which --reset-command does not touch.")
    private @Nullable String resetCommand;

    public boolean isGiven() {
        return !ports.isEmpty() || !names.isEmpty();
    }

    /** How many boards were named. A port may complete a board that is given by name. */
    public int count() {
        return Math.max(ports.size(), names.size());
    }

    /** The peer, for a command that takes one at most. */
    public Optional<BoardSettings> one(ControllerMixin first) {
        if (ports.size() > 1 || names.size() > 1) {
            throw first.job().usage((ports.size() > 1 ? "--peer-port" : "--peer-board") + " takes one board here");
        }
        return all(first).stream().findFirst();
    }

    /** Each peer, with the options of the command line that suit a second board. */
    public List<BoardSettings> all(ControllerMixin first) {
        if (!names.isEmpty() && !ports.isEmpty() && names.size() + ports.size() > 2) {
            throw first.job().usage("name several peers either all by --peer-board or all by --peer-port");
        }
        if (resetCommand != null && !isGiven()) {
            throw first.job().usage("--peer-reset-command needs --peer-port or --peer-board");
        }
        return first.boards().boards(names, ports, "--peer-port").stream()
                .map(first.boards()::asPeer)
                .map(peer -> resetCommand == null ? peer : peer.with("reset-command", resetCommand))
                .toList();
    }
}
