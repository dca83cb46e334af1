package dev.airocbridge.cli.bench;

import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.protocol.Rate;
import dev.airocbridge.bench.protocol.Selection;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose the throughput protocol and the pace of {@code bench}. */
final class ProtocolMixin {
    @Option(
            names = "--protocol",
            paramLabel = "NAME",
            order = BenchCommand.RUN,
            description = "Whose throughput service to use or to serve: tput, bumble, nordic or silabs. Default:"
                    + " whichever --peer has; otherwise tput.")
    private @Nullable ProtocolKind kind;

    @Option(
            names = "--rate",
            paramLabel = "N",
            order = BenchCommand.RUN,
            description = "Send N values a second, or with 200kbps that goodput, and report the jitter. Default: as"
                    + " fast as possible.")
    private @Nullable String rate;

    Selection selection(boolean modeIsOpen, boolean lengthIsOpen) {
        return new Selection(kind, modeIsOpen, lengthIsOpen, rate == null ? null : Rate.parse(rate));
    }
}
