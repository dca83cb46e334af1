package dev.airocbridge.bench.result;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Tries changes on the model, and recommends those that it expects to help. */
final class Advice {
    private static final double WORTHWHILE = 1.05;
    private static final int FAST_BAUD = 3_000_000;
    private static final double SLOW_LATENCY_MS = 3;
    private static final int WIDEST_WINDOW = 7;
    private static final int FULL_PACKET = 244;

    private final Link link;
    private final Line line;
    private final Load load;
    private final double present;
    private final List<Change> changes = new ArrayList<>();

    private record Change(String action, double kbps) {}

    Advice(Link link, Line line, double kbps, Load load) {
        this.link = link;
        this.line = line;
        this.load = load;
        this.present = Math.max(kbps, LimitModel.ceilings(link, line).together());
    }

    List<String> against(Cause cause) {
        if (cause == Cause.HOST) {
            return List.of("Stop other work on this machine, and give the JVM longer to warm up with --warmup.");
        }
        tryLine();
        if (link.phy().isLe()) {
            tryLink();
        }
        List<String> advice = new ArrayList<>();
        if (load.retransmissions() > 0) {
            advice.add("Check the wiring and the ground, or lower --baud.");
        }
        changes.stream()
                .sorted(Comparator.comparingDouble(Change::kbps).reversed())
                .map(change -> change.action + ": up to " + Figures.fixed(change.kbps, 0) + " kbps.")
                .forEach(advice::add);
        return List.copyOf(advice);
    }

    private void tryLine() {
        if (line.baud() != 0 && line.baud() < FAST_BAUD) {
            consider("Use --baud " + FAST_BAUD + ", if the adapter can", link, line.withBaud(FAST_BAUD));
        }
        if (line.h5()) {
            consider(
                    "Use --h5-window " + WIDEST_WINDOW + ", if the chip can, or H4",
                    link,
                    line.withH5Window(WIDEST_WINDOW));
        }
        if (line.latencyMs() > SLOW_LATENCY_MS) {
            consider(
                    "Set the USB adapter's latency timer to 1 ms (Linux: /sys/bus/usb-serial/devices/*/latency_timer;"
                            + " Windows: the port's advanced settings)",
                    link,
                    line.withLatency(1));
        }
    }

    private void tryLink() {
        double interval = LimitModel.bestIntervals(link, line).get(0);
        consider("Use --interval-ms " + Figures.plain(interval), link.withInterval(interval), line);
        if (link.phy() != Radio.LE_2M) {
            consider("Use --phy 2M, if both sides have it", link.withPhy(Radio.LE_2M), line);
        }
        if (link.dataLength() < link.phy().maxPayload()) {
            consider(
                    "Enable Data Length Extension on both sides, as packets hold only " + link.dataLength() + " bytes",
                    link.withDataLength(link.phy().maxPayload()),
                    line);
        }
        int size = Settings.DEFAULT.sizeFor(FULL_PACKET + AttBearer.HEADER_SIZE, true, link.eatt());
        int mtu = Math.max(link.mtu(), size + AttBearer.HEADER_SIZE);
        if (link.size() != size && link.mode() != Mode.PING) {
            consider(
                    load.sender() == null
                            ? "Have the remote device fill whole packets, with " + size + "-byte values at MTU " + mtu
                            : "Fill whole packets with --size " + size + " --mtu " + mtu,
                    link.withValues(size, mtu, false),
                    line);
        }
        if (!link.packed() && link.mode() == Mode.NOTIFY) {
            consider(
                    "Let the client accept packed notifications", link.withValues(link.size(), link.mtu(), true), line);
        }
    }

    private void consider(String action, Link otherLink, Line otherLine) {
        double kbps = LimitModel.ceilings(otherLink, otherLine).together();
        if (kbps > WORTHWHILE * present) {
            changes.add(new Change(action, kbps));
        }
    }
}
