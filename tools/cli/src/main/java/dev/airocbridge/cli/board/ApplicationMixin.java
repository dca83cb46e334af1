package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.emulator.ApplicationTrait;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.hci.util.Require;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code emulate} for boards that run their own application. */
final class ApplicationMixin {
    private static final long PC = 0x21_5A3C;
    private static final long LR = 0x21_59F1;
    private static final long SP = 0x23_FF80;

    @Option(
            names = "--application",
            paramLabel = "TRAIT",
            split = ",",
            description = "How an application behaves: no-commands, deaf-after-stray-byte, hardware-error.")
    private List<String> traits = new ArrayList<>();

    @Option(
            names = "--trace-every",
            paramLabel = "SECONDS",
            description = "Make an application trace a line and an HCI command this far apart.")
    private @Nullable Double traceEvery;

    @Option(
            names = "--crash-every",
            paramLabel = "SECONDS",
            description = "Make an application dump and restart at random, this far apart on average.")
    private @Nullable Double crashEvery;

    /** The traits given with {@code --application}. It refuses options that would do nothing in this boot mode. */
    ApplicationTrait[] traits(BootMode mode) {
        boolean framed = mode == BootMode.APPLICATION || mode == BootMode.APPLICATION_WITH_HCI;
        Require.that(framed || traits.isEmpty(), "--application needs --boot-mode application or application-with-hci");
        Require.that(
                framed || mode == BootMode.CONSOLE || (traceEvery == null && crashEvery == null),
                "--trace-every and --crash-every need --boot-mode application, application-with-hci or console");
        return traits.stream()
                .map(name -> Choice.of(ApplicationTrait.class, "--application", name))
                .toArray(ApplicationTrait[]::new);
    }

    void start(Board board) {
        if (traceEvery != null) {
            board.application().traceEvery(EmulationMixin.interval("--trace-every", traceEvery));
        }
        if (crashEvery != null) {
            board.faults().atRandom(EmulationMixin.interval("--crash-every", crashEvery), () -> {
                // A host may have sent the chip into download mode meanwhile.
                if (board.bootMode() != BootMode.DOWNLOAD && board.bootMode() != BootMode.HCI) {
                    board.application().crash(PC, LR, SP);
                }
            });
        }
    }
}
