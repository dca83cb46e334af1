package dev.airocbridge.system.sim;

import dev.airocbridge.att.EattOptions;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityOptions;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;

/** A board and the settings of its host, drawn at random. */
record Equipment(Board board, ControllerOptions controller, HostOptions host) {
    static final Patch PATCH =
            Patch.parse("sim.hcd", HexFormat.of().parseHex("4cfc080000210001020304" + "4efc04ffffffff"));

    private static final List<ChipModel> CHIPS = List.of(
            ChipModel.CYW20819,
            ChipModel.CYW20706,
            ChipModel.CYW20719,
            ChipModel.CYW43455,
            ChipModel.CYW20829,
            ChipModel.CYW20829);

    static Equipment draw(Emulator emulator, Dice dice) {
        TransportKind transport = dice.percent(55) ? TransportKind.H5 : TransportKind.H4;
        BoardOptions.Builder options = BoardOptions.builder()
                .chip(dice.oneOf(CHIPS))
                .transport(transport)
                .usbLatency(Duration.ofMillis(dice.oneOf(0, 1, 1, 1, 16)))
                .sharedBuffers(dice.percent(20))
                .seed(dice.between(0, 1 << 30));
        if (dice.percent(40)) {
            options.aclCount(dice.oneOf(1, 2, 3, 20)).aclSize(dice.oneOf(27, 100, 251, 251));
        }
        if (dice.percent(10)) {
            options.h5SleepAfter(Duration.ofMillis(200));
        }
        Board board = emulator.addBoard(options.build());
        ControllerOptions controller = drawController(board, transport, dice);
        if (controller.firmware().isPresent() && dice.percent(50)) {
            enterDownloadMode(board, dice.percent(50));
        }
        return new Equipment(board, controller, drawHost(dice));
    }

    /** A CYW20819's loader takes nothing before its Reset, and after a probe it answers no other. */
    private static void enterDownloadMode(Board board, boolean probed) {
        board.faults().set(Defect.LOADER_HANGS_BEFORE_RESET, true);
        board.restart(BootMode.DOWNLOAD);
        if (probed) {
            Probe.run(ControllerOptions.of(board.port()));
        }
    }

    private static ControllerOptions drawController(Board board, TransportKind transport, Dice dice) {
        ControllerOptions options = ControllerOptions.of(board.port())
                .withTransport(transport)
                .withH5(new H5Settings(dice.between(1, 7), dice.percent(80), dice.percent(30)))
                .withRecovery(dice.percent(85));
        if (dice.percent(85)) {
            options = options.withBaud(dice.oneOf(921_600, 3_000_000, 3_000_000));
        }
        return dice.percent(20) ? options.withFirmware(PATCH) : options;
    }

    private static HostOptions drawHost(Dice dice) {
        // Legacy pairing is the commoner, as P-256 costs more than all the rest of a run.
        SecurityOptions security = SecurityOptions.defaults()
                .withSecureConnections(dice.percent(30))
                .withBonding(dice.percent(80))
                .withReplaceBonds(dice.percent(70))
                .withRandom(dice.split());
        if (dice.percent(15)) {
            security = security.withPrivacy(Duration.ofSeconds(3));
        }
        return HostOptions.defaults()
                .withMtu(dice.oneOf(23, 65, 247, 517))
                .withQueueBytes(dice.oneOf(4096, 4096, 16_384))
                .withPacking(dice.percent(80))
                .withEatt(EattOptions.defaults()
                        .withMaxBearers(dice.oneOf(0, 2, 5, 16))
                        .withSizes(dice.oneOf(64, 247, 517), dice.oneOf(64, 247, 519)))
                .withSecurity(security);
    }

    boolean isH5() {
        return controller.transport() == TransportKind.H5;
    }

    boolean hasChecksum() {
        return isH5() && controller.h5().crc();
    }
}
