package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Facts;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.probe.ProbeResult;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.LeFeature;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code airoc probe}. */
@Command(
        name = "probe",
        description = {
            "Say what is on a port, or why it is not usable.",
            "It listens first, and sends nothing to an application that it hears. Then it tries the usual speeds, and"
                    + " tells apart HCI, download mode, a WICED application, a text console, noise"
                    + " and silence. A controller is reset. The exit code is 0 for HCI and 3 for the others."
        },
        footer = {
            "%nExamples:",
            "  airoc probe --port /dev/ttyUSB0",
            "  airoc probe --port COM5 --init-baud 1500000 --no-flow-control",
            "  airoc probe --port emulator:CYW43455 --json"
        })
public final class ProbeCommand extends Job {
    @Mixin
    private ControllerMixin controller;

    @Override
    public int run() {
        ControllerOptions options = controller.options();
        ProbeResult result = Probe.run(options);
        if (json) {
            print(document(options, result));
        } else {
            describe(options, result);
        }
        result.warnings().forEach(this::warn);
        if (result.state() == ProbeResult.State.HCI && result.captureFailure().isPresent()) {
            throw result.captureFailure().get();
        }
        return result.state() == ProbeResult.State.HCI ? Exit.OK : Exit.NO_CONTROLLER;
    }

    private void describe(ControllerOptions options, ProbeResult result) {
        Facts.line(out(), "port", "%s", options.port().name());
        Facts.line(out(), "state", "%s. %s", result.state().label(), result.finding());
        if (result.identity().isPresent()) {
            describe(result.identity().get());
        } else if (!result.chips().isEmpty()) {
            Facts.line(out(), "chip", "%s", Facts.names(result.chips()));
        }
        if (result.baud().isPresent()) {
            int found = result.baud().getAsInt();
            int working = result.hci().map(ProbeResult.Details::workingBaud).orElse(found);
            Facts.line(out(), "baud", working == found ? "%d" : "%d (found at %d)", working, found);
        } else if (!result.speedsTried().isEmpty()) {
            Facts.line(out(), "tried", "%s baud", join(result.speedsTried()));
        }
        result.hci().ifPresent(this::describe);
        Facts.line(out(), "next", "%s", result.advice());
    }

    private void describe(Identity chip) {
        Facts.line(
                out(),
                "chip",
                "%s, by %s (0x%04X)",
                Facts.names(chip.chips()),
                chip.manufacturerName(),
                chip.version().manufacturer());
        Facts.line(
                out(),
                "version",
                "Bluetooth %s, HCI revision 0x%04X, LMP subversion 0x%04X",
                chip.coreVersion(),
                chip.version().hciRevision(),
                chip.version().lmpSubversion());
        if (chip.version().isAiroc()) {
            Facts.line(
                    out(), "firmware", "%s%s", chip.firmwareVersion(), chip.looksUnpatched() ? ", no patch seen" : "");
        }
        chip.localName().filter(name -> !name.isEmpty()).ifPresent(name -> Facts.line(out(), "name", "%s", name));
        chip.address().ifPresent(address -> Facts.line(out(), "address", "%s", address));
    }

    private void describe(ProbeResult.Details hci) {
        ControllerInfo info = hci.info();
        String le =
                "LE " + buffers(info.leBuffers()) + (info.dedicatedLeBuffers().isEmpty() ? " (shared)" : "");
        Facts.line(out(), "buffers", "%s, BR/EDR %s", info.supportsLe() ? le : "no LE", buffers(info.bredrBuffers()));
        Facts.line(out(), "LE features", "%s", features(info).isEmpty() ? "none" : join(features(info)));
        Facts.line(
                out(),
                "round trip",
                "%.2f ms%s",
                Facts.millis(hci.roundTrip()),
                hci.latencyTimerMillis().isPresent()
                        ? "; USB latency timer " + hci.latencyTimerMillis().getAsInt() + " ms"
                        : "");
    }

    private static ObjectNode document(ControllerOptions options, ProbeResult result) {
        ObjectNode node = Json.object()
                .put("state", result.state().label())
                .put("port", options.port().name())
                .put("finding", result.finding())
                .put("advice", result.advice());
        Facts.identity(node, result.identity(), result.chips());
        result.baud().ifPresent(baud -> node.put("baud", baud).put("found_at_baud", baud));
        result.hci().ifPresent(hci -> {
            ControllerInfo info = hci.info();
            node.put("baud", hci.workingBaud())
                    .put("transport", hci.transport().name().toLowerCase(Locale.ROOT))
                    .put("le_acl_size", info.leBuffers().size())
                    .put("le_acl_count", info.leBuffers().count())
                    .put("bredr_acl_size", info.bredrBuffers().size())
                    .put("bredr_acl_count", info.bredrBuffers().count())
                    .put("round_trip_ms", Facts.millis(hci.roundTrip()));
            hci.latencyTimerMillis().ifPresent(timer -> node.put("latency_timer_ms", timer));
            features(info).forEach(node.putArray("le_features")::add);
        });
        result.speedsTried().forEach(node.putArray("bauds_tried")::add);
        result.warnings().forEach(node.putArray("warnings")::add);
        return node;
    }

    private static List<String> features(ControllerInfo info) {
        return Arrays.stream(LeFeature.values())
                .filter(info::supports)
                .map(Choice::name)
                .toList();
    }

    private static String buffers(AclBuffers pool) {
        return pool.isEmpty() ? "none" : pool.count() + " x " + pool.size() + " bytes";
    }

    private static String join(List<?> items) {
        return items.stream().map(String::valueOf).collect(Collectors.joining(", "));
    }
}
