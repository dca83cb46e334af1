package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.protocol.Rate;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.error.BluetoothException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The streams of a session, from the protocol's first message to its last. */
final class Streams {
    /** A peer's run that is shorter than this gives only a rough figure. */
    private static final Duration BRIEF = Duration.ofSeconds(1);

    /** In duplex a peripheral may be waiting for our first value, as another benchmark does, so we then go first. */
    private static final Duration PERIPHERALS_HEAD_START = Duration.ofSeconds(2);

    private final Rig rig;
    private final Plan plan;
    private final Mode mode;
    private final @Nullable CentralSide central;
    private final @Nullable PeripheralSide peripheral;

    /** Our sides, the central's first. */
    private final List<Side> sides = new ArrayList<>();

    private final List<Stream> all = new ArrayList<>();
    private long periodNanos;
    private boolean started;
    private boolean endedByPeer;
    private @Nullable FarEnd farEnd;

    Streams(Rig rig, Plan plan, @Nullable CentralSide central, @Nullable PeripheralSide peripheral) {
        this.rig = rig;
        this.plan = plan;
        this.central = central;
        this.peripheral = peripheral;
        Optional.ofNullable(central).ifPresent(sides::add);
        Optional.ofNullable(peripheral).ifPresent(sides::add);
        this.mode = sides.get(0).mode();
        if (plan.selection().rate() != null && sides.stream().noneMatch(Side::sends)) {
            throw new BluetoothException(
                    "only our own board can be paced, and in the mode " + mode + " it only receives");
        }
    }

    /** Prepares our sides, and waits for a remote device to prepare its own. */
    void open(@Nullable ChannelSide channel, Observer observer, Runnable checkOpen) {
        sides.forEach(side -> side.open(channel == null ? null : channel.end(side.isCentral())));
        String what = mode == Mode.DUPLEX ? "subscribe and write" : mode.peripheralSends() ? "subscribe" : "write";
        if (central == null && channel == null) {
            observer.waiting("waiting for " + sides.get(0).connection().peerIdentity() + " to "
                    + (kind() == ProtocolKind.SILABS && mode == Mode.WRITE ? "start its upload" : what));
        }
        await(
                () -> sides.stream().allMatch(Side::isReady)
                        && (central != null
                                || channel != null
                                || !mode.centralSends()
                                || sides.get(0).sink.values() > 0),
                checkOpen,
                central == null ? "the central did not " + what : "the peripheral did not subscribe to our values");
    }

    /** Creates the streams, and returns when values can flow. */
    void create(int size, Runnable checkOpen) {
        Rate rate = plan.selection().rate();
        periodNanos = rate == null ? 0 : rate.periodNanos(size);
        sides.forEach(side -> side.expect(size, periodNanos));
        if (mode.peripheralSends()) {
            all.add(stream(peripheral, central, false));
        }
        if (mode.centralSends()) {
            all.add(stream(central, peripheral, true));
        }
        if (sides.stream().noneMatch(Side::sends)) {
            start();
        }
        for (Stream stream : all) {
            String silent = plan.usesChannel()
                    ? "the channel is open, but the peer sent nothing on it"
                    : "the peer accepted the subscription, but sent no " + stream.name();
            BooleanSupplier flows =
                    () -> stream.source() != null || stream.read().values() > 0;
            if (mode == Mode.DUPLEX && central != null) {
                rig.awaitAtMost(flows, PERIPHERALS_HEAD_START);
            } else {
                await(flows, checkOpen, silent);
            }
        }
    }

    /** Starts the protocol, once. A far end's clock runs from now, so our first value should follow at once. */
    void start() {
        if (!started) {
            started = true;
            sides.forEach(side -> side.protocol().start());
        }
    }

    private void await(BooleanSupplier condition, Runnable checkOpen, String otherwise) {
        rig.awaitUntil(
                () -> {
                    boolean met = condition.getAsBoolean();
                    if (!met) {
                        checkOpen.run();
                    }
                    return met;
                },
                plan.timeout(),
                otherwise);
    }

    private Stream stream(@Nullable Side from, @Nullable Side to, boolean fromCentral) {
        return new Stream(
                name(fromCentral),
                from == null ? null : from.station,
                from == null ? null : from.openSource(),
                to == null ? null : to.station,
                to == null ? null : to.sink);
    }

    private String name(boolean fromCentral) {
        if (plan.usesChannel()) {
            return "SDUs from the " + (fromCentral ? "central" : "peripheral");
        } else if (!sides.get(0).protocol().carrier(fromCentral).notified()) {
            return pingsByReading() ? "reads" : "writes";
        }
        return mode == Mode.INDICATE ? "indications" : fromCentral ? "values from the central" : "notifications";
    }

    boolean pingsByReading() {
        return central != null && central.pingsByReading();
    }

    List<Stream> all() {
        return all;
    }

    ProtocolKind kind() {
        return sides.get(0).kind();
    }

    /** The time from one paced value to the next; 0 if they are not paced. */
    long periodNanos() {
        return periodNanos;
    }

    /** Whether a remote sender marks where its run begins and ends, so that all of that is to be measured. */
    boolean isLedByPeer() {
        return kind() != ProtocolKind.TPUT && all.get(0).source() == null;
    }

    /** Whether the peer has ended the run. */
    boolean hasEnded() {
        return sides.get(0).protocol().hasEnded();
    }

    /** Ends the protocol once all has left, and collects what the other end reports. */
    void finish() {
        endedByPeer = rig.hasRemoteEnd() && hasEnded();
        long sent = all.get(0).source() == null ? 0 : all.get(0).source().sent();
        // The sender goes first, since a receiver may wait for its last message.
        for (Side side : sides.stream()
                .sorted(Comparator.comparing(each -> !each.sends()))
                .toList()) {
            FarEnd report = side.protocol().finish(side.sends() ? sent : 0);
            // Between two of our boards the end that has a figure speaks for both.
            if (farEnd == null || (report != null && (report.kbps() != null || report.failed()))) {
                farEnd = report;
            }
        }
    }

    @Nullable
    FarEnd farEnd() {
        return farEnd;
    }

    /** A stream's tally, by the far end's count if our own end could not check it. */
    Tally tally(Stream stream, boolean drained) {
        Tally own = stream.tally(drained);
        return own.faults() == null && farEnd != null && farEnd.tally() != null ? farEnd.tally() : own;
    }

    /** Notes on what could not be checked. */
    List<String> notes() {
        List<String> notes = new ArrayList<>();
        for (Stream stream : all) {
            Sink sink = stream.sink();
            boolean checked = tally(stream, false).faults() != null;
            if (!checked && !pingsByReading()) {
                notes.add("Loss of " + stream.name() + " was not checked: "
                        + (sink == null
                                ? "only the remote device sees what arrives."
                                : "the remote device's values carry no sequence number."));
            } else if (checked && sink != null && !sink.checksContent()) {
                notes.add("Only the count in the " + stream.name() + " was checked: "
                        + (kind() == ProtocolKind.TPUT
                                ? "the bytes behind it are the remote device's own, so damage to them is not seen."
                                : "the " + kind() + " protocol does not check their bytes."));
            }
            if (isLedByPeer() && sink != null && sink.hasEnded()) {
                notes.add("The peer ended its run after " + Figures.millis(sink.spanNanos() / 1e6)
                        + (sink.spanNanos() < BRIEF.toNanos() ? ", which is too short for a steady figure." : "."));
            }
        }
        if (endedByPeer && !isLedByPeer()) {
            notes.add("The peer stopped the run before its time.");
        }
        if (mode == Mode.PING && central == null) {
            notes.add("Each of the peer's pings was answered, and the peer shows their round trips.");
        }
        return notes;
    }
}
