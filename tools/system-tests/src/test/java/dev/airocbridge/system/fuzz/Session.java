package dev.airocbridge.system.fuzz;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.SecurityOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/**
 * Two whole hosts on emulated boards and a virtual clock. An input's first byte chooses their settings, and the rest
 * edits what one of them reads. An exception in a task of either stack comes out of the clock, and so fails the input.
 */
final class Session {
    static final int EDIT_CENTRAL = 0x01;
    static final int BR_EDR = 0x02;
    static final int LEGACY_PAIRING = 0x04;
    static final int WITH_USER = 0x08;
    static final int PASSKEY = 0x10;
    static final int SMALL_MTU = 0x20;
    static final int RECOVERY = 0x40;
    static final int NO_CRC = 0x80;

    /** Both chips have extended advertising. No input chooses this, only a target. */
    static final int EXTENDED = 0x100;

    /** Above every timeout in the stack. */
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    final VirtualClock clock = VirtualClock.create();
    BleHost central;
    BleHost peripheral;

    private final int variant;
    private final Emulator emulator = Emulator.on(clock);
    private final List<BleHost> hosts = new ArrayList<>();
    private final Map<Pending<?>, Throwable> started = new IdentityHashMap<>();
    private final List<Throwable> failures = new ArrayList<>();
    private EditingPort edited;

    /** What happened, by which a test sees that its seeds reach their layer. */
    record Outcome(int packetsSeen, List<Throwable> failures) {}

    private Session(int variant) {
        this.variant = variant;
    }

    static Outcome run(byte[] input, int fixed, Layer layer, Consumer<Session> workload) {
        Session session = new Session(fixed | (input.length == 0 ? 0 : input[0] & 0xFF));
        if (session.open(layer, Edit.parse(input, 1))) {
            workload.accept(session);
        }
        session.close();
        return new Outcome(session.edited.seen(), session.failures);
    }

    boolean has(int flag) {
        return (variant & flag) != 0;
    }

    private boolean open(Layer layer, List<Edit> edits) {
        TransportKind transport = layer instanceof H5Layer ? TransportKind.H5 : TransportKind.H4;
        Board board = board(transport);
        BleHost other = host(board(TransportKind.H4).port(), TransportKind.H4);
        edited = new EditingPort(
                board.port(), clock, layer, edits, () -> other.connections().forEach(Connection::disconnect));
        try {
            BleHost subject = host(edited, transport);
            central = has(EDIT_CENTRAL) ? subject : other;
            peripheral = has(EDIT_CENTRAL) ? other : subject;
            return true;
        } catch (ControllerException e) {
            declared(e);
            return false;
        }
    }

    /** Lenient, since a host that is told lies breaks the rules of HCI through no fault of its own. */
    private Board board(TransportKind transport) {
        return emulator.addBoard(BoardOptions.builder()
                .chip(has(EXTENDED) ? ChipModel.CYW20829 : ChipModel.CYW20819)
                .transport(transport)
                .lenient(true)
                .usbLatency(Duration.ZERO)
                .build());
    }

    private BleHost host(Port port, TransportKind transport) {
        IoCapability io = has(PASSKEY) ? IoCapability.KEYBOARD_ONLY : IoCapability.DISPLAY_YES_NO;
        SecurityOptions security = SecurityOptions.defaults()
                .withAgent(new WillingUser(has(WITH_USER) ? io : IoCapability.NO_INPUT_NO_OUTPUT))
                .withSecureConnections(!has(LEGACY_PAIRING))
                .withRandom(new Random(hosts.size()));
        BleHost host = BleHost.open(
                ControllerOptions.of(port)
                        .withTransport(transport)
                        .withH5(new H5Settings(has(SMALL_MTU) ? 1 : 7, !has(NO_CRC), false))
                        .withRecovery(has(RECOVERY)),
                HostOptions.defaults().withQueueBytes(4096).withSecurity(security));
        hosts.add(host);
        return host;
    }

    /** Waits for work that has a deadline of its own. Empty if it fails, or has no value. */
    <T> Optional<T> await(Pending<T> work) {
        if (!start(work).awaitDone(PATIENCE)) {
            throw new AssertionError("this never completed");
        }
        return work.isCompletedExceptionally() ? Optional.empty() : Optional.ofNullable(work.join());
    }

    /** Gives a moment to work that may rightly wait as long as its host lasts, as for credits that never come. */
    <T> Optional<T> awaitBriefly(Pending<T> work) {
        return start(work).awaitDone(Duration.ofSeconds(10)) ? await(work) : Optional.empty();
    }

    /** Notes work that must have ended once the hosts are closed. */
    <T> Pending<T> start(Pending<T> work) {
        started.computeIfAbsent(work, key -> new Throwable("started here"));
        return work;
    }

    private void close() {
        hosts.forEach(BleHost::close);
        clock.sleep(Duration.ofSeconds(1));
        started.forEach((work, origin) -> {
            if (!work.isDone()) {
                throw new AssertionError("this outlived its host", origin);
            }
            work.handle((value, failure) -> failure == null ? Optional.<Throwable>empty() : Optional.of(failure))
                    .join()
                    .ifPresent(failure -> declared(EventLoop.unwrap(failure)));
        });
        for (BleHost host : hosts) {
            if (((ManagedController) host.controller()).loop().callbackFailures() > 0) {
                throw new AssertionError("the event loop swallowed an exception; see the log");
            }
        }
        emulator.close();
    }

    /** A bug does not pass by being wrapped in a declared exception. */
    private void declared(Throwable failure) {
        for (Throwable link = failure; link != null; link = link.getCause()) {
            if (!(link instanceof BluetoothException || link instanceof CancellationException)) {
                throw new AssertionError("an undeclared exception: " + link, link);
            }
        }
        failures.add(failure);
    }
}
