package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.DutyCycle;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One legacy scan, shared by any number of listeners. The controller gets the most demanding of their settings, and
 * duplicates are filtered here, since a controller's filter would hide changed data.
 */
public final class Scanner implements Activity {
    private static final int ADV_DIRECT_IND = 1;
    private static final int ADV_NONCONN_IND = 3;
    private static final int SCAN_RSP = 4;
    private static final int NO_RSSI = 127;

    private final Radio radio;
    private final List<Session> sessions = new CopyOnWriteArrayList<>();
    private final RecentAdvertisers heard = new RecentAdvertisers();
    private @Nullable Setup programmed;
    private volatile UnaryOperator<Address> resolver = UnaryOperator.identity();
    private boolean running;
    private boolean refused;

    private record Report(
            Address address,
            Address identity,
            OptionalInt rssi,
            boolean isConnectable,
            AdvertisingData advertisement,
            AdvertisingData scanResponse)
            implements ScanResult {
        @Override
        public String toString() {
            return address
                    + (identity.equals(address) ? "" : " (" + identity + ")")
                    + name().map(name -> " \"" + PeerText.escape(name) + "\"").orElse("")
                    + (rssi.isPresent() ? ", " + rssi.getAsInt() + " dBm" : "")
                    + (isConnectable ? ", connectable" : ", not connectable");
        }
    }

    private record Setup(boolean active, DutyCycle dutyCycle, Address.Type ownType, boolean filtered) {}

    private final class Session implements Registration {
        final ScanOptions options;
        final Consumer<? super ScanResult> listener;
        final Consumer<ControllerException> onFault;
        final Pending<Registration> started;
        final RecentAdvertisers delivered = new RecentAdvertisers();
        volatile boolean closed;

        Session(
                ScanOptions options,
                Consumer<? super ScanResult> listener,
                Consumer<ControllerException> onFault,
                Pending<Registration> started) {
            this.options = options;
            this.listener = listener;
            this.onFault = onFault;
            this.started = started;
        }

        void offer(ScanResult result) {
            boolean listed = !options.acceptListOnly() || radio.acceptList().contains(result.address());
            if (!closed && listed && options.matches(result) && (options.duplicates() || delivered.put(result))) {
                listener.accept(result);
            }
        }

        @Override
        public void close() {
            closed = true;
            radio.loop().execute(() -> {
                sessions.remove(this);
                radio.advance();
            });
        }
    }

    public Scanner(Radio radio) {
        this.radio = radio;
    }

    /** Any thread. */
    public void setResolver(UnaryOperator<Address> newResolver) {
        resolver = newResolver;
    }

    public void start(ScanOptions options, Consumer<? super ScanResult> listener, Pending<Registration> result) {
        sessions.add(new Session(options, listener, fault -> {}, result));
        refused = false;
    }

    /** Scans until the first result that passes the filters. */
    public void find(ScanOptions options, Duration timeout, Pending<ScanResult> result) {
        Pending<Registration> started = radio.loop().newPending();
        Session session = new Session(options, result::complete, result::completeExceptionally, started);
        Timer deadline = radio.loop()
                .newTimer(() -> result.completeExceptionally(new DeadlineException("no such device was heard within "
                        + timeout.toMillis() + " ms. Check that it is advertising, and not connected elsewhere.")));
        deadline.start(timeout);
        started.whenComplete((scan, failure) -> {
            if (failure != null) {
                result.completeExceptionally(failure);
            }
        });
        result.whenComplete((found, failure) -> {
            session.close();
            radio.loop().execute(deadline::cancel);
        });
        sessions.add(session);
        refused = false;
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public boolean usesAcceptList() {
        return (running && programmed != null && programmed.filtered()) || (!sessions.isEmpty() && setup().filtered());
    }

    @Override
    public @Nullable Step next(boolean paused) {
        if (sessions.isEmpty() || paused || refused) {
            return running ? disable() : null;
        }
        Setup setup = setup();
        List<Session> newcomers = newcomers();
        if (running) {
            // Some controllers report an advertiser only once a scan, so a new listener gets a new scan.
            return setup.equals(programmed) && newcomers.isEmpty() ? null : disable();
        }
        if (!setup.equals(programmed)) {
            return new Step(parameters(setup), () -> programmed = setup, this::onRefused).withUndo(enable(0));
        }
        return new Step(enable(1), () -> onRunning(newcomers), this::onRefused).withUndo(enable(0));
    }

    private void onRunning(List<Session> newcomers) {
        running = true;
        for (Session session : newcomers) {
            if (!session.started.complete(session)) {
                sessions.remove(session); // its caller has cancelled
            }
        }
    }

    private List<Session> newcomers() {
        return sessions.stream()
                .filter(session -> !session.started.isDone() || session.started.isCancelled())
                .toList();
    }

    private Setup setup() {
        List<ScanOptions> all =
                sessions.stream().map(session -> session.options).toList();
        DutyCycle busiest = Collections.max(
                all.stream().map(ScanOptions::dutyCycle).toList(),
                Comparator.comparingDouble(duty ->
                        (double) duty.window().toNanos() / duty.interval().toNanos()));
        return new Setup(
                all.stream().anyMatch(ScanOptions::active),
                busiest,
                radio.address().current().type(),
                all.stream().allMatch(ScanOptions::acceptListOnly));
    }

    private Step disable() {
        return Step.regardless(enable(0), () -> {
            running = false;
            if (sessions.isEmpty()) {
                heard.clear();
            }
        });
    }

    private static Command enable(int on) {
        return Command.of(Opcode.LE_SET_SCAN_ENABLE, (byte) on, (byte) 0);
    }

    private static Command parameters(Setup setup) {
        return Command.of(
                Opcode.LE_SET_SCAN_PARAMETERS,
                new ByteWriter()
                        .u8(setup.active() ? 1 : 0)
                        .u16(TimeStep.SLOT.count(setup.dutyCycle().interval()))
                        .u16(TimeStep.SLOT.count(setup.dutyCycle().window()))
                        .u8(setup.ownType().code())
                        .u8(setup.filtered() ? 1 : 0)
                        .toArray());
    }

    private void onRefused(Throwable failure) {
        programmed = null;
        if (!failNewcomers(failure)) {
            LoggerFactory.getLogger(Gap.class).warn("scanning is held up: {}", failure.getMessage());
            refused = true;
        }
    }

    private boolean failNewcomers(Throwable failure) {
        List<Session> newcomers = newcomers();
        sessions.removeAll(newcomers);
        newcomers.forEach(session -> session.started.completeExceptionally(failure));
        return !newcomers.isEmpty();
    }

    /**
     * Lets a refused scan try again. It is also called when a link or an attempt has ended, which may leave the
     * controller room.
     */
    @Override
    public void retry() {
        refused = false;
    }

    /** LE Advertising Report. Controllers send each report whole, one after another. */
    public void onReports(ByteReader in) {
        for (int count = in.u8(); count > 0; count--) {
            int type = in.u8();
            Address.Type addressType = Address.Type.of(in.u8());
            Address address = Address.fromWire(in.bytes(6), addressType);
            AdvertisingData data = AdvertisingData.parse(in.bytes(in.u8()));
            int rssi = (byte) in.u8();
            if (type <= SCAN_RSP && !sessions.isEmpty()) {
                ScanResult result =
                        merge(type, address, data, rssi == NO_RSSI ? OptionalInt.empty() : OptionalInt.of(rssi));
                heard.put(result);
                sessions.forEach(session -> radio.loop().guard(() -> session.offer(result)));
            }
        }
    }

    private ScanResult merge(int type, Address address, AdvertisingData data, OptionalInt rssi) {
        ScanResult last = heard.get(address);
        Address identity = resolver.apply(address);
        if (type == SCAN_RSP) {
            return last == null
                    ? new Report(address, identity, rssi, false, AdvertisingData.EMPTY, data)
                    : new Report(address, identity, rssi, last.isConnectable(), last.advertisement(), data);
        }
        boolean scannable = type != ADV_DIRECT_IND && type != ADV_NONCONN_IND;
        AdvertisingData response = last != null && scannable ? last.scanResponse() : AdvertisingData.EMPTY;
        return new Report(address, identity, rssi, type <= ADV_DIRECT_IND, data, response);
    }

    @Override
    public void onFault(ControllerException fault) {
        running = false;
        refused = false;
        programmed = null;
        failNewcomers(fault);
        sessions.forEach(session -> session.onFault.accept(fault));
    }
}
