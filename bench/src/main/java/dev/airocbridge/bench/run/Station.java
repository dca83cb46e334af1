package dev.airocbridge.bench.run;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.Pace;
import dev.airocbridge.bench.protocol.Protocol;
import dev.airocbridge.bench.result.Origin;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.host.BleHost;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One of our own boards, and what has been measured of the line to it. */
final class Station {
    private static final int PINGS = 7;
    private static final int PING_BYTES = 3;
    private static final int REPLY_BYTES = 12;
    private static final int TUPLE_HEADER = 4;

    /** The CYW20819's credit batch, assumed until a controller has shown its own. */
    private static final int USUAL_CREDIT_BATCH = 2;

    private final BleHost host;
    private double latencyMs = Double.NaN;
    private @Nullable Identity identity;
    private @Nullable ServedDatabase served;

    Station(BleHost host) {
        this.host = host;
    }

    BleHost host() {
        return host;
    }

    Controller controller() {
        return host.controller();
    }

    /** The address at which the other board reaches this one. */
    Address address(boolean le) {
        return le ? host.address() : controller().info().address();
    }

    /** Serves a database, unless an earlier run has. */
    void serve(Supplier<GattDatabase> database) {
        if (served == null) {
            served = host.serve(database.get());
        }
    }

    ServedDatabase served() {
        return Objects.requireNonNull(served);
    }

    Source source(ValueSender sender, Protocol protocol, int size, Pace pace, boolean le) {
        Line line = line(le);
        int toFillBuffers =
                line.aclCount() * Math.max(1, host.options().packing() ? line.aclSize() / (size + TUPLE_HEADER) : 1);
        return new QueueSource(
                QueueSource.Outlet.of(sender), protocol, pace, controller().timebase(), size, toFillBuffers);
    }

    Source source(L2capChannel channel, Protocol protocol, int size, Pace pace) {
        Line line = line(true);
        int toFillBuffers = Math.min(line.aclCount(), 2 + line.aclCount() * line.aclSize() / size);
        return new QueueSource(
                QueueSource.Outlet.of(channel), protocol, pace, controller().timebase(), size, toFillBuffers);
    }

    /** Sets the speed and times the line, which must be idle. */
    void prepare(int baud) {
        if (identity == null) {
            identity = Identity.read(controller());
        }
        boolean change = baud != Settings.AUTOMATIC
                && controller().isUart()
                && baud != controller().line().baud();
        if (change) {
            controller().changeBaud(baud);
        }
        if (change || Double.isNaN(latencyMs)) {
            latencyMs = measureLatency();
        }
    }

    /**
     * The line's latency in ms, from the second fastest of several commands. A busy machine can delay any of them, and
     * the fastest may have caught the USB latency timer just before it fired.
     */
    private double measureLatency() {
        Timebase time = controller().timebase();
        long[] nanos = new long[PINGS];
        for (int i = 0; i < PINGS; i++) {
            long start = time.nanoTime();
            controller().send(Command.of(Opcode.READ_BD_ADDR)).await();
            nanos[i] = time.nanoTime() - start;
        }
        Arrays.sort(nanos);
        Line line = line(true);
        // The acknowledgement of the last reply goes first.
        double onTheWire =
                line.acknowledgementMicros() + line.packetMicros(PING_BYTES) + line.packetMicros(REPLY_BYTES);
        return Math.max(0, nanos[1] / 1e3 - onTheWire) / 1e3;
    }

    Line line(boolean le) {
        Controller controller = controller();
        LineSettings settings = controller.line();
        AclBuffers buffers =
                le ? controller.info().leBuffers() : controller.info().bredrBuffers();
        return new Line(
                controller.isUart() ? settings.baud() : 0,
                settings.bitsPerByte(),
                controller.h5().map(H5Settings::window).orElse(0),
                buffers.size(),
                buffers.count(),
                latencyMs,
                buffers.count() == 1 ? USUAL_CREDIT_BATCH : creditBatch());
    }

    /**
     * How many credits the controller returns at a time, from its Number Of Completed Packets events so far. The mean
     * is rounded upward, since a controller that returns pairs sometimes returns one.
     */
    private int creditBatch() {
        long reports = controller().metric(HciMetric.ACL_COMPLETIONS);
        return reports == 0
                ? USUAL_CREDIT_BATCH
                : (int) Math.max(1, Math.round(controller().metric(HciMetric.ACL_COMPLETED) / (double) reports + 0.3));
    }

    /**
     * Whether a higher baud rate is worth advising. False if a faster line was tried when the board was opened, or if
     * the chip is not one that we can switch.
     */
    boolean maySpeedUp(boolean speedWasGiven) {
        Controller controller = controller();
        int baud = controller.line().baud();
        return controller.isUart()
                && controller.info().version().isAiroc()
                && (speedWasGiven || controller.options().baud().orElse(baud) <= baud);
    }

    Origin.Board board(String role) {
        Optional<Patch> patch = controller().options().firmware();
        return new Origin.Board(
                role,
                controller().info().address().toString(),
                identity == null ? null : identity.chipName(),
                identity == null ? null : identity.firmwareVersion(),
                identity == null ? null : Integer.valueOf(identity.build()),
                patch.map(file -> file.name().replaceFirst("(?s).*[/\\\\]", "")).orElse(null),
                patch.map(Patch::sha256).orElse(null));
    }

    /** Throws the fault that has ended the controller, if one has. */
    void checkAlive() {
        if (controller().closed().isDone()) {
            controller().closed().await();
        }
    }

    /**
     * Throws if the controller is lost. Sends fail a moment before the loss is announced, but a command is queued
     * behind the announcement, and so fails with the real cause.
     */
    void confirmAlive() {
        try {
            controller().send(Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION)).await();
        } catch (ControllerException e) {
            if (e.kind() != ControllerException.Kind.COMMAND_TIMEOUT) {
                throw e;
            }
        }
    }

    String describe(boolean le) {
        Controller controller = controller();
        Line line = line(le);
        return (identity == null ? "" : identity.chipName() + " ")
                + controller.info().address() + " on "
                + controller.options().port().name() + ", " + line.aclCount() + " x " + line.aclSize() + " B buffers"
                + (Double.isNaN(latencyMs) ? "" : ", line latency " + Figures.millis(latencyMs));
    }
}
