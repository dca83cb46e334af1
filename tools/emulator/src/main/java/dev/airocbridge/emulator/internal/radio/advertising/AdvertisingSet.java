package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.ConnectingSide;
import dev.airocbridge.emulator.internal.radio.LeLink;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One advertising set on the air, Core Vol 6, Part B, 4.4.2. The legacy commands have one set, without a handle. */
final class AdvertisingSet {
    static final int NO_HANDLE = -1;

    private static final int SET_TERMINATED = 0x12;
    private static final int FILTER_SCANS = 1;
    private static final int FILTER_CONNECTIONS = 2;
    private static final long LONGEST_DELAY = 10 * Timeline.MILLISECOND;

    final Station station;
    SetParameters parameters = SetParameters.DEFAULT;
    final SetData data = new SetData();
    final SetData scanResponse = new SetData();

    @Nullable
    Address randomAddress;

    private final int handle;
    private final Alarm next;
    private Address fallback = new Address(0, Address.Type.PUBLIC);
    private long end;
    private int mostEvents;
    private int events;

    AdvertisingSet(Station station, int handle) {
        this.station = station;
        this.handle = handle;
        this.next = station.alarm(this::advertise);
    }

    boolean isOn() {
        return next.isSet();
    }

    boolean usesAcceptList() {
        return isOn() && parameters.filterPolicy() != 0 && !parameters.is(SetParameters.DIRECTED);
    }

    /** Refuses unless the set can be started now. */
    void prepare() {
        station.rfTests.requireIdle();
        fallback = station.resolvingList.fallback(parameters.ownAddressType(), randomAddress);
        Refusal.unless(station.links.hasRoom() || !parameters.is(SetParameters.CONNECTABLE), Status.CONNECTION_LIMIT);
    }

    /** Starts advertising. A duration or an event limit of 0 means none. */
    void start(long duration, int eventLimit) {
        end = duration == 0 ? Long.MAX_VALUE : station.timeline.now() + duration;
        mostEvents = eventLimit;
        events = 0;
        next.after(Advertiser.SLOT + delay());
    }

    void stop() {
        next.cancel();
    }

    Address address() {
        return madeAddress().orElse(fallback);
    }

    private Optional<Address> madeAddress() {
        return station.resolvingList.ownFor(parameters.ownAddressType(), parameters.peer());
    }

    /** The target address of directed advertising, as it is on the air. */
    Optional<Address> target() {
        return parameters.is(SetParameters.DIRECTED)
                ? Optional.of(station.resolvingList.targetFor(parameters.ownAddressType(), parameters.peer()))
                : Optional.empty();
    }

    /** Whether that station, which knows us by this identity, finds the advertising meant for it. */
    boolean isFor(Station listener, Address its, Address ourIdentity) {
        return target().map(target -> target.equals(its) || listener.resolvingList.isOurs(target, ourIdentity))
                .orElse(true);
    }

    boolean answersScan(Address scanner) {
        return parameters.is(SetParameters.SCANNABLE)
                && admitted(scanner, FILTER_SCANS).isPresent();
    }

    /** Our side of a link to this initiator, if the set takes it. */
    Optional<ConnectingSide> accept(Address initiator) {
        boolean open = parameters.is(SetParameters.CONNECTABLE)
                && station.links.hasRoom()
                && station.links.to(initiator, LeLink.class) == null;
        return admitted(initiator, FILTER_CONNECTIONS)
                .filter(identity -> open)
                .map(identity ->
                        new ConnectingSide(station, address(), madeAddress().isPresent(), identity));
    }

    private Optional<Address> admitted(Address onAir, int filter) {
        return station.resolvingList
                .identify(onAir)
                .filter(identity -> parameters.is(SetParameters.DIRECTED)
                        ? identity.equals(parameters.peer())
                        : (parameters.filterPolicy() & filter) == 0 || station.le.acceptList.contains(identity));
    }

    private long delay() {
        return parameters.is(SetParameters.HIGH_DUTY) ? 0 : station.antenna.random.nextLong(LONGEST_DELAY);
    }

    private void advertise() {
        if (station.timeline.now() >= end) {
            if (parameters.is(SetParameters.HIGH_DUTY)) {
                LeLink.reportFailure(station, Status.ADVERTISING_TIMEOUT, false, parameters.peer(), 0);
            }
            reportEnd(Status.ADVERTISING_TIMEOUT, 0);
            return;
        }
        events++;
        Optional<LinkEnd> link = Optional.empty();
        for (Station listener : station.air.around(station)) {
            if (reaches(listener)) {
                listener.scanner.hear(this);
                link = link.or(() -> listener.initiator.connectTo(this));
            }
        }
        if (link.isPresent()) {
            reportEnd(Status.SUCCESS, link.get().handle);
        } else if (events == mostEvents) {
            reportEnd(Status.LIMIT_REACHED, 0);
        } else {
            next.after(parameters.slots() * Advertiser.SLOT + delay());
        }
    }

    /** Extended advertising takes two packets: one on the primary PHY points to the other. */
    private boolean reaches(Station listener) {
        int needed = parameters.primary().mask() | parameters.secondary().mask();
        int working = listener.capabilities.phyMask() & ~listener.antenna.brokenPhys() & ~station.antenna.brokenPhys();
        return (needed & ~working) == 0
                && !listener.antenna.misses(parameters.primary().code)
                && (parameters.is(SetParameters.LEGACY) || !listener.antenna.misses(parameters.secondary().code));
    }

    private void reportEnd(int status, int link) {
        if (handle != NO_HANDLE) {
            station.host.leEvent(
                    SET_TERMINATED,
                    new ByteWriter().u8(status).u8(handle).u16(link).u8(mostEvents == 0 ? 0 : events));
        }
    }
}
