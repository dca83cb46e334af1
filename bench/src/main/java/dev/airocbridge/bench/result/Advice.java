package dev.airocbridge.bench.result;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.model.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Tries on the model each change that is open to the user, and recommends those that it expects to help. */
final class Advice {
    private static final double WORTHWHILE = 1.05;
    private static final double WIDEST_RANGE = 1.15;
    private static final double LARGE_GAIN = 1.5;
    private static final int FAST_BAUD = 3_000_000;

    /** A faster baud rate is not advised if the UART was busy for less than this share of the time. */
    private static final double BUSY_ENOUGH = 0.1;

    private static final double SLOW_LATENCY_MS = 1.5;
    private static final int WIDEST_WINDOW = 7;
    private static final int AMPLE_CHANNEL_CREDITS = 64;
    private static final int ONE_PACKET_MTU = 247;
    private static final int LONGEST_PACKET = Radio.LE_2M.maxPayload();
    private static final List<Integer> BUFFER_COUNTS = List.of(8, 16, 32);

    private final Route route;
    private final Link link;
    private final Line line;
    private final Load load;
    private final Set<Choice> choices;
    private final double expected;
    private final double toBeat;
    private final List<Change> changes = new ArrayList<>();

    /** A change that is expected to give from {@code kbps} to {@code mostKbps}. The two are equal for a single figure. */
    private record Change(String action, double kbps, double mostKbps, int size) {
        Change(String action, double kbps, int size) {
            this(action, kbps, kbps, size);
        }
    }

    Advice(Route measured, double expected, double kbps, Load load, Set<Choice> choices) {
        // Our own hosts pack if they may, so a change can bring packing with it.
        boolean packs = measured.from().isSeen() && measured.to().isSeen() && !choices.contains(Choice.PACKING);
        this.route = packs ? measured.packingNotifications() : measured;
        this.link = route.link();
        this.line = route.line();
        this.load = load;
        this.choices = choices;
        this.expected = expected;
        this.toBeat = WORTHWHILE * Math.max(kbps, expected);
    }

    /** The advice for a finding. Remedies for a fault come first: the model's forecasts hold only once it is fixed. */
    List<String> after(Finding finding) {
        if (!finding.remedies().isEmpty() && (finding.cause() == Cause.PEER || finding.other() == Cause.PEER)) {
            return finding.remedies().stream().map(remedy -> remedy + ".").toList(); // its pace cannot be forecast
        }
        List<String> advice = new ArrayList<>();
        finding.remedies().forEach(remedy -> advice.add(remedy(remedy)));
        tryLines();
        if (link.phy().isLe()) {
            tryBuffers();
            tryRadio();
            Channel channel = link.channel();
            if (channel == null) {
                tryValues();
            } else {
                tryChannel(channel);
            }
        }
        changes.sort(Comparator.comparingDouble(Change::kbps).reversed());
        for (Change change : changes) {
            String text = sentence(change);
            advice.add(
                    finding.remedies().isEmpty()
                            ? text
                            : "Once that is mended, " + Character.toLowerCase(text.charAt(0)) + text.substring(1));
        }
        return List.copyOf(advice);
    }

    /** What several links reach can turn on the spacing of their events, and is then given as a range. */
    private String remedy(String action) {
        if (route.links() == 1) {
            return sentence(new Change(action, expected, link.size()));
        }
        DoubleSummaryStatistics range = LimitModel.forecast(route);
        return sentence(
                range.getMax() > WORTHWHILE * range.getMin()
                        ? new Change(action, range.getMin(), range.getMax(), link.size())
                        : new Change(action, range.getAverage(), link.size()));
    }

    private String sentence(Change change) {
        if (change.mostKbps > change.kbps) {
            return change.action + ": from " + Figures.fixed(change.kbps, 0) + " to "
                    + Figures.fixed(change.mostKbps, 0) + " kbps.";
        }
        return change.action
                + (link.mode() == Mode.PING
                        ? ": down to " + Figures.millis(change.size * Byte.SIZE / change.kbps) + " a round trip."
                        : ": up to " + Figures.fixed(change.kbps, change.kbps < 100 ? 1 : 0) + " kbps.");
    }

    private void tryLines() {
        if (choices.contains(Choice.BAUD) && line.baud() < FAST_BAUD && load.uartBusyShare() >= BUSY_ENOUGH) {
            onLines("Use --baud " + FAST_BAUD + ", if the adapter can", each -> each.withBaud(FAST_BAUD));
        }
        if (line.h5()
                && !(choices.contains(Choice.H5_WINDOW)
                        && onLines(
                                "Use --h5-window " + WIDEST_WINDOW + ", if the chip can",
                                each -> each.withH5Window(WIDEST_WINDOW)))) {
            onLines("Use --transport h4, if RTS/CTS is wired", each -> each.withH5Window(0));
        }
        if (line.latencyMs() > SLOW_LATENCY_MS && choices.contains(Choice.SERVER)) {
            onLines(
                    "Cut the delay of the network and its server (ser2net: tcp(nodelay) and 'chardelay: false'; also"
                            + " the USB latency timer there)",
                    each -> each.withLatency(1));
        } else if (line.latencyMs() > SLOW_LATENCY_MS) {
            onLines(
                    "Set the USB adapter's latency timer to 1 ms ("
                            + (choices.contains(Choice.EMULATION)
                                    ? "here: --usb-latency-ms 1"
                                    : "Linux: /sys/bus/usb-serial/devices/*/latency_timer; Windows: the port's advanced"
                                            + " settings")
                            + ")",
                    each -> each.withLatency(1));
        }
    }

    private void tryBuffers() {
        if (!choices.contains(Choice.LE_BUFFERS) || !route.from().isSeen()) {
            return;
        }
        if (line.aclSize() < LONGEST_PACKET) {
            onLines(
                    buffers("LE buffers of " + LONGEST_PACKET + " bytes", "--acl-size " + LONGEST_PACKET),
                    Line::withWholePackets);
        }
        Change best = new Change("", toBeat / WORTHWHILE, link.size());
        for (int count : BUFFER_COUNTS) {
            if (count > line.aclCount() && load.sender() != null) {
                Change more = forecast(
                        buffers(count + " LE buffers", "--acl-count " + count),
                        route.withLines(each -> each.withAclCount(count)));
                if (more.kbps > WORTHWHILE * best.kbps) {
                    best = more;
                }
            }
        }
        if (!best.action.isEmpty()) {
            changes.add(best);
        }
    }

    private String buffers(String what, String option) {
        return "Use firmware or a chip with " + what
                + (choices.contains(Choice.EMULATION) ? " (here: " + option + ")" : "");
    }

    private void tryRadio() {
        // No interval can beat an interval of 0, so this one forecast can save trying them all.
        if (choices.contains(Choice.INTERVAL)
                && LimitModel.estimate(route.withLinks(each -> each.withInterval(0))) > toBeat) {
            double interval = LimitModel.bestIntervals(route).get(0);
            onLinks("Use --interval-ms " + Figures.plain(interval), each -> each.withInterval(interval));
        }
        if (choices.contains(Choice.PHY_2M) && link.phy() != Radio.LE_2M) {
            onLinks("Use --phy 2M", each -> each.withPhy(Radio.LE_2M));
        }
        boolean ours = choices.contains(Choice.DATA_LENGTH) && route.from().isSeen();
        if (link.dataLength() < LONGEST_PACKET && (ours || hasRemoteEnd())) {
            onLinks(
                    (ours ? "Use --data-length " + LONGEST_PACKET + ", which is" : "Have the peer use")
                            + " Data Length Extension, as packets hold only " + link.dataLength() + " bytes",
                    each -> each.withDataLength(LONGEST_PACKET));
        }
    }

    private void tryChannel(Channel channel) {
        boolean weReceive = route.to().isSeen();
        if (channel.credits() < AMPLE_CHANNEL_CREDITS) {
            consider(
                    weReceive
                            ? "Use --credits " + AMPLE_CHANNEL_CREDITS
                            : "Have the peer grant " + AMPLE_CHANNEL_CREDITS + " credits",
                    route.withChannels(each -> each.withCredits(AMPLE_CHANNEL_CREDITS)));
        }
        int mps = Channel.ONE_PACKET_MPS;
        int size = mps - Channel.SDU_LENGTH;
        int mtu = Math.max(link.mtu(), size);
        List<String> options = new ArrayList<>();
        List<String> ofPeer = new ArrayList<>();
        if (link.size() != size) {
            (route.from().isSeen() ? options : ofPeer)
                    .add(route.from().isSeen() ? "--size " + size : "send SDUs of " + size + " bytes");
        }
        if (channel.mps() != mps) {
            (weReceive ? options : ofPeer).add(weReceive ? "--mps " + mps : "offer an MPS of " + mps);
        }
        if (link.mtu() != mtu) {
            (weReceive ? options : ofPeer).add(weReceive ? "--mtu " + mtu : "offer an MTU of " + mtu);
        }
        onLinks(
                "Fill whole packets" + (options.isEmpty() ? "" : " with " + String.join(" ", options))
                        + (ofPeer.isEmpty() ? "" : ": have the peer " + String.join(" and ", ofPeer)),
                each -> each.withValues(size, mtu, false).withChannel(old -> old.withMps(mps)));
    }

    private void tryValues() {
        int size = Settings.DEFAULT.sizeFor(ONE_PACKET_MTU, true, link.eatt());
        int mtu = Math.max(link.mtu(), size + AttBearer.HEADER_SIZE);
        if (link.size() != size && link.mode() != Mode.PING) {
            boolean ours = route.from().isSeen() && (mtu == link.mtu() || choices.contains(Choice.MTU));
            onLinks(
                    ours
                            ? "Fill whole packets with --size " + size + " --mtu " + mtu
                            : "Have the peer " + (route.from().isSeen() ? "take " : "send ") + size
                                    + "-byte values at MTU " + mtu + ", which fill whole packets",
                    each -> each.withValues(size, mtu, each.packed()));
        }
        if (!link.packed() && link.mode() == Mode.NOTIFY && (choices.contains(Choice.PACKING) || hasRemoteEnd())) {
            consider(
                    choices.contains(Choice.PACKING)
                            ? "Leave out --no-pack"
                            : "Have the peer support Multiple Handle Value Notifications",
                    route.packingNotifications());
        }
    }

    private boolean hasRemoteEnd() {
        return !route.from().isSeen() || !route.to().isSeen();
    }

    private boolean onLines(String action, UnaryOperator<Line> change) {
        return consider(action, route.withLines(change));
    }

    private void onLinks(String action, UnaryOperator<Link> change) {
        consider(action, route.withLinks(change));
    }

    /**
     * What to expect of a changed route. The goodput is 0 if a quick estimate shows no gain, or if the model's variants
     * differ too much to promise a figure. Several links get a range instead, if even its low end is a large gain.
     */
    private Change forecast(String action, Route changed) {
        int size = changed.link().size();
        if (changed.hasFewChannelCredits() || WORTHWHILE * LimitModel.estimate(changed) < toBeat) {
            return new Change(action, 0, size);
        }
        DoubleSummaryStatistics range = LimitModel.forecast(changed);
        // A few cases do not cover all the spacings of several links, so those must agree more closely.
        double widest = route.links() > 1 ? WORTHWHILE : WIDEST_RANGE;
        if (range.getMax() <= widest * range.getMin()) {
            return new Change(action, (range.getMin() + range.getMax()) / 2, size);
        }
        return route.links() > 1 && range.getMin() > LARGE_GAIN * toBeat
                ? new Change(action, range.getMin(), range.getMax(), size)
                : new Change(action, 0, size);
    }

    private boolean consider(String action, Route changed) {
        Change change = forecast(action, changed);
        return change.kbps > toBeat && changes.add(change);
    }
}
