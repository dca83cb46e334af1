package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.advertising.Advertiser;
import dev.airocbridge.gap.internal.codec.ParameterCodec;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.scanning.Scanner;
import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.ByteReader;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Begins and ends links as the controller reports them, and passes each other event to its part of GAP. Loop only. */
final class GapEvents {
    private static final Duration DISCONNECT_PAUSE = Duration.ofSeconds(1);

    private final Hci hci;
    private final Radio radio;
    private final LinkTable links;
    private final LinkEvents linkEvents;
    private final Advertiser advertiser;
    private final Scanner scanner;
    private final Initiator initiator;
    private final Pager pager;
    private final Listeners<Link> linkListeners;
    private volatile Predicate<? super ConnectionParameters> parameterPolicy = parameters -> true;

    GapEvents(Radio radio, LinkTable links, Advertiser advertiser, Scanner scanner, Initiator initiator, Pager pager) {
        this.hci = radio.hci();
        this.radio = radio;
        this.links = links;
        this.advertiser = advertiser;
        this.scanner = scanner;
        this.initiator = initiator;
        this.pager = pager;
        linkEvents = new LinkEvents(hci, links);
        linkListeners = new Listeners<>(hci.loop());
    }

    /** Adds a listener for new links. Any thread. */
    Registration onLink(Consumer<? super Link> listener) {
        return linkListeners.add(listener);
    }

    /** Sets the policy for peers' connection parameter requests. Any thread. */
    void setParameterPolicy(Predicate<? super ConnectionParameters> policy) {
        parameterPolicy = policy;
    }

    void onEvent(Event event) {
        ByteReader in = new ByteReader(event.parameters());
        switch (event.code()) {
            case Event.DISCONNECTION_COMPLETE -> onDisconnection(in.u8(), in.u16(), in.u8());
            case Event.CONNECTION_REQUEST -> pager.onConnectionRequest(in);
            case Event.CONNECTION_COMPLETE -> {
                pager.onConnectionComplete(in, this::announce);
                radio.advance();
            }
            case Event.LE_META -> onLeEvent(event, in.skip(1));
            default -> linkEvents.route(event);
        }
    }

    private void onLeEvent(Event event, ByteReader in) {
        switch (event.subevent()) {
            case Event.LE_CONNECTION_COMPLETE -> onLeConnection(in, false);
            case Event.LE_ENHANCED_CONNECTION_COMPLETE_V1, Event.LE_ENHANCED_CONNECTION_COMPLETE_V2 ->
                onLeConnection(in, true);
            case Event.LE_ADVERTISING_REPORT -> scanner.onReports(in, false);
            case Event.LE_EXTENDED_ADVERTISING_REPORT -> scanner.onReports(in, true);
            case Event.LE_ADVERTISING_SET_TERMINATED -> {
                advertiser.onSetTerminated(in, links::find);
                radio.advance();
            }
            default -> linkEvents.route(event);
        }
    }

    private void onLeConnection(ByteReader in, boolean enhanced) {
        int status = in.u8();
        if (status == HciStatus.SUCCESS) {
            AclLink acl = hci.link(in.u16());
            Role role = in.u8() == 0 ? Role.CENTRAL : Role.PERIPHERAL;
            Address.Type type = Address.Type.of(in.u8());
            Address peer = Address.fromWire(in.bytes(6), type);
            // The event can trail a change of address, and pairing needs the ones that went over the air.
            Address own = Objects.requireNonNullElse(
                    role == Role.CENTRAL ? initiator.lastAddress() : advertiser.lastAddress(),
                    radio.address().current());
            if (enhanced) {
                own = privateOr(own, in);
                peer = privateOr(peer, in);
            }
            ConnectionTiming timing = ParameterCodec.decodeTiming(in);
            if (acl == null) {
                throw new MalformedPacketException("an LE Connection Complete event is too short");
            }
            Link link = new Link(hci, acl, role, peer, own);
            link.startLe(radio.info(), timing, this::allows);
            onLeLink(link);
        } else if (initiator.isRunning()) {
            initiator.onConnectionFailed(status); // the other fields, the role too, mean nothing on failure
        } else if (status != HciStatus.UNKNOWN_CONNECTION) {
            advertiser.onConnectionFailed();
        }
        scanner.retry();
        radio.advance();
    }

    /** Reads a field that has a private address if the controller made or resolved one, and otherwise zeros. */
    private static Address privateOr(Address otherwise, ByteReader in) {
        Address address = Address.fromWire(in.bytes(6), Address.Type.RANDOM);
        return address.isResolvablePrivate() ? address : otherwise;
    }

    /** A central that the host's filter turns away is disconnected before anybody hears of it. */
    private void onLeLink(Link link) {
        add(link);
        if (link.role() == Role.PERIPHERAL) {
            boolean admitted = advertiser.admits(link);
            advertiser.onConnected(link);
            if (!admitted) {
                turnAway(link);
                return;
            }
        }
        linkListeners.fire(link);
        initiator.onConnected(link);
    }

    /** Tries until the link has ended, since the application cannot see it to end it. */
    private void turnAway(Link link) {
        link.disconnect().whenComplete((ended, failure) -> {
            if (failure != null) {
                hci.loop().newTimer(() -> turnAway(link)).start(DISCONNECT_PAUSE);
            }
        });
    }

    private void announce(Link link) {
        add(link);
        linkListeners.fire(link);
    }

    private void add(Link link) {
        // A handle that is given out again means that the end of its last link was lost.
        links.find(link.handle()).ifPresent(stale -> onDisconnected(stale, DisconnectReason.UNKNOWN));
        links.add(link);
    }

    private void onDisconnection(int status, int handle, int reason) {
        links.find(handle).ifPresent(link -> {
            if (status == HciStatus.SUCCESS) {
                onDisconnected(link, new DisconnectReason(reason));
                radio.advance();
            } else {
                link.onDisconnectRefused(status);
            }
        });
    }

    private void onDisconnected(Link link, DisconnectReason reason) {
        links.remove(link);
        advertiser.onClosed(link, reason);
        scanner.retry();
        link.onDisconnected(reason);
    }

    private boolean allows(ConnectionParameters parameters) {
        try {
            return parameterPolicy.test(parameters);
        } catch (RuntimeException e) {
            hci.loop().callbackFailed(e);
            return false;
        }
    }

    void onFault(ControllerException fault) {
        radio.onFault(fault);
        for (Link link : links.all()) {
            links.remove(link);
            advertiser.onClosed(link, DisconnectReason.UNKNOWN);
            link.close(new Disconnection(DisconnectReason.UNKNOWN, fault));
        }
    }
}
