package dev.airocbridge.bench.run;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.host.BleHost;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One of our own boards, and what has been measured of the line to it. */
final class Station {
    private static final int PINGS = 7;
    private static final int PING_BYTES = 3;
    private static final int REPLY_BYTES = 12;
    private static final int TUPLE_HEADER = 4;

    private final BleHost host;
    private double latencyMs = Double.NaN;
    private String chip = "";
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

    ServedDatabase served() {
        if (served == null) {
            served = host.serve(TputService.databaseWithIndications());
        }
        return served;
    }

    Source source(ValueSender sender, int size, boolean le) {
        Line line = line(le);
        int toFillBuffers =
                line.aclCount() * Math.max(1, host.options().packing() ? line.aclSize() / (size + TUPLE_HEADER) : 1);
        return new QueueSource(sender, controller().timebase(), size, toFillBuffers);
    }

    /** Sets the speed and times the line, which must be idle. */
    void prepare(int baud) {
        if (chip.isEmpty()) {
            chip = Identity.read(controller()).chipName();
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

    /** The second best of several: a busy machine lengthens any, and the first may catch a USB timer about to fire. */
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
        return Math.max(0, nanos[1] / 1e3 - line.packetMicros(PING_BYTES) - line.packetMicros(REPLY_BYTES)) / 1e3;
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
                latencyMs);
    }

    /** Throws the fault that has ended the controller, if one has. */
    void checkAlive() {
        if (controller().closed().isDone()) {
            controller().closed().await();
        }
    }

    /** Sends fail a moment before a loss is announced. A command queues behind that news, and so fails with it. */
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
        return chip + " " + controller.info().address() + " on "
                + controller.options().port().name() + ", " + line.aclCount() + " x " + line.aclSize() + " B buffers"
                + (Double.isNaN(latencyMs) ? "" : ", line latency " + Figures.millis(latencyMs));
    }
}
