package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.probe.ProbeResult.State;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;

/** The words for each thing that a probe can find. */
record Diagnosis(State state, String finding, String advice) {
    private static final String RECOVERY = "hold Recover, press and release Reset, and let go of Recover";
    private static final String WAY_OUT =
            " To leave download mode, close every program that has the port open, and then reset the board.";

    static Diagnosis hci(ControllerOptions asked, TransportKind transport, OptionalInt foundAt, LineSettings line) {
        StringBuilder needed = new StringBuilder();
        if (transport == TransportKind.H5) {
            needed.append(" --transport h5");
        }
        if (line.parity() != LineSettings.Parity.NONE) {
            needed.append(" --parity ").append(line.parity().name().toLowerCase(Locale.ROOT));
        }
        if (asked.firmware().isEmpty() && foundAt.isPresent() && foundAt.getAsInt() != LineSettings.DEFAULT.baud()) {
            needed.append(" --init-baud ").append(foundAt.getAsInt());
        }
        return new Diagnosis(
                State.HCI,
                "A controller answers over " + transport
                        + (transport == asked.transport() ? "." : ", not over " + asked.transport() + "."),
                (needed.isEmpty()
                                ? ""
                                : "Use it with" + needed
                                        + ". In Java: ControllerOptions.withTransport and ControllerOptions.withLine. ")
                        + "'airoc bringup' checks it in full.");
    }

    static Diagnosis downloadMode(Optional<Identity> chip) {
        String speed = chip.stream()
                .flatMap(identity -> identity.chips().stream())
                .map(Chip::highestAutobaud)
                .flatMap(baud -> baud.stream().boxed())
                .findFirst()
                .map(baud -> " After a reset, --init-baud " + baud + " makes the download faster.")
                .orElse("");
        return new Diagnosis(
                State.DOWNLOAD_MODE,
                "The chip answers Reset but ignores ordinary commands, as it does in download mode.",
                "Give it a patch with --firmware, or program it with 'airoc firmware flash'." + WAY_OUT + speed
                        + " In Java: ControllerOptions.withFirmware"
                        + (speed.isEmpty() ? "." : " and ControllerOptions.withLine."));
    }

    static Diagnosis romLoader(List<Chip> chips) {
        return new Diagnosis(
                State.DOWNLOAD_MODE,
                "The ROM's loader answers, and waits for firmware.",
                chips.stream().anyMatch(chip -> chip.flash().isPresent())
                        ? "Program an HCI image with 'airoc firmware flash', or give it a patch with --firmware."
                                + WAY_OUT + " In Java: ControllerOptions.withFirmware."
                        : downloadMode(Optional.empty()).advice());
    }

    static Diagnosis application(String description) {
        return new Diagnosis(
                State.WICED_APPLICATION,
                "The board runs " + description + ", which has its own host.",
                "Watch it with 'airoc monitor' (in Java: Monitor.open). To use the chip as a controller instead, put the board into"
                        + " download mode (" + RECOVERY + "). Then program an HCI image with"
                        + " 'airoc firmware flash': the module maker's, or an SDK application whose start function does"
                        + " nothing. Infineon's 'empty' example is no such image, as it starts the chip's own host.");
    }

    static Diagnosis brokenHci(String failure) {
        return new Diagnosis(
                State.NOISE,
                "Something answers Reset, but does not go on as a controller would: " + failure,
                "It may run damaged firmware, or an application, which 'airoc monitor' can watch. To use it as a controller,"
                        + " put the board into download mode (" + RECOVERY
                        + ") and load HCI firmware.");
    }

    static Diagnosis text(Heard heard) {
        return new Diagnosis(
                State.TEXT_CONSOLE,
                "The port sends text: \"" + heard.textSample() + "\"",
                "This is probably the kit's log port (PUART). Read it with 'airoc monitor'. For HCI, try its other"
                        + " port; 'airoc ports' lists them.");
    }

    static Diagnosis echo() {
        return new Diagnosis(
                State.NOISE,
                "The port sends back whatever it is sent.",
                "Its TX and RX are joined, or it is a terminal that echoes. Check the jumpers and the port's name.");
    }

    static Diagnosis noise(List<Heard> heard, boolean uart) {
        Heard most = heard.stream().max(Comparator.comparingInt(Heard::size)).orElseThrow();
        return new Diagnosis(
                State.NOISE,
                "Bytes arrive, but are neither HCI, WICED frames nor text" + (uart ? " at any speed tried" : "") + ": "
                        + most.hexSample() + (uart ? " at " + most.baud() + " baud." : "."),
                "The speed or the parity is probably wrong: give the right ones with --init-baud and --parity. Otherwise"
                        + " check the ground wire, the voltage levels, and that this is the board's HCI port. An application that"
                        + " seldom traces can look like this too, and 'airoc monitor' listens for longer."
                        + " In Java: ControllerOptions.withLine.");
    }

    static Diagnosis silent() {
        return new Diagnosis(
                State.SILENT,
                "Nothing arrives at all.",
                "Check that the board has power, that TX and RX are crossed, and that this is its HCI port: kits have"
                        + " two. A healthy application can be silent too: reset the board, and watch its other port with 'airoc"
                        + " monitor'. To replace the application, put the board into download mode (" + RECOVERY
                        + ").");
    }

    static Diagnosis heldOff() {
        return new Diagnosis(
                State.SILENT,
                "Nothing arrives, and CTS is off, so nothing can be sent.",
                "The chip is unpowered, in reset or asleep, or this is the wrong port. If RTS and CTS are not wired,"
                        + " give --no-flow-control. In Java: ControllerOptions.withLine.");
    }
}
