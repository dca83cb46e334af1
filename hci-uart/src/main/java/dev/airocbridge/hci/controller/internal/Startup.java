package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.LocalVersion;
import java.util.ArrayList;
import java.util.List;

/** Takes a controller from an unknown state to ready. Blocks. */
final class Startup {
    private final HciEngine engine;
    private final ControllerOptions options;
    private final List<String> warnings = new ArrayList<>();

    /** A started controller, and the speed at which it was found. */
    record Result(HciEngine engine, ControllerInfo info, int foundAtBaud, List<String> warnings) {}

    private Startup(HciEngine engine, ControllerOptions options) {
        this.engine = engine;
        this.options = options;
    }

    static Result run(HciEngine engine, ControllerOptions options) {
        try {
            return new Startup(engine, options).run();
        } catch (HciException | MalformedPacketException e) {
            throw new ControllerException(
                    Kind.NOT_HCI,
                    engine.name() + " answered Reset but failed to start: " + e.getMessage()
                            + ". It may run an application rather than HCI firmware; try 'airoc probe'.",
                    e);
        }
    }

    private Result run() {
        int first = options.line().baud();
        ChipFinder.reset(engine, first, options.baud().orElse(first));
        int foundAt = engine.settings().baud();
        LocalVersion version = Capabilities.readVersion(engine);
        Address address = readAddress();
        if (version.isAiroc() && engine.channel().isUart()) {
            options.baud().ifPresent(this::switchBaud);
        }
        ControllerInfo info = Capabilities.read(engine, version, address);
        Capabilities.prepare(engine, info);
        engine.setStrict(true);
        return new Result(engine, info, foundAt, List.copyOf(warnings));
    }

    private Address readAddress() {
        try {
            return Capabilities.readAddress(engine);
        } catch (ControllerException e) {
            if (e.kind() != Kind.COMMAND_TIMEOUT) {
                throw e;
            }
            throw new ControllerException(
                    Kind.DOWNLOAD_MODE,
                    engine.name() + " answers Reset but not Read BD_ADDR, which looks like download mode. Give it"
                            + " firmware, or close the port and then reset the board.",
                    e);
        }
    }

    private void switchBaud(int baud) {
        try {
            BaudSwitch.to(engine, baud);
        } catch (ControllerException e) {
            if (e.kind() != Kind.BAUD_FAILED || options.isBaudRequired()) {
                throw e;
            }
            warnings.add(String.valueOf(e.getMessage()));
        }
    }
}
