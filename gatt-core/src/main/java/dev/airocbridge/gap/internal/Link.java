package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One ACL link, from its connection event to its end. Any thread; listeners run on the loop. */
public final class Link {
    /** The reasons that Disconnect takes, Core Vol 4, Part E, 7.1.6. */
    private static final Set<Integer> SENDABLE_REASONS = Set.of(
            HciStatus.AUTHENTICATION_FAILURE,
            HciStatus.REMOTE_USER_TERMINATED,
            HciStatus.REMOTE_LOW_RESOURCES,
            HciStatus.REMOTE_POWER_OFF,
            HciStatus.UNSUPPORTED_REMOTE_FEATURE,
            HciStatus.UNIT_KEY_NOT_SUPPORTED,
            HciStatus.UNACCEPTABLE_CONNECTION_PARAMETERS);
    /**
     * The statuses that chips answer to Disconnect when the link has just ended, or is being ended. Its event is then
     * on the way.
     */
    private static final Set<Integer> ENDING_ALREADY =
            Set.of(HciStatus.UNKNOWN_CONNECTION, HciStatus.INVALID_PARAMETERS, HciStatus.REPEATED_ATTEMPTS);

    /**
     * The deadline for a disconnect. A silent peer holds a disconnect up for the supervision timeout, which is 32 s at
     * most.
     */
    private static final Duration DISCONNECT_TIME = Duration.ofSeconds(35);

    private final Hci hci;
    private final LinkCommands commands;
    private final Transmissions transmissions = new Transmissions(this);
    private final AclLink acl;
    private final Role role;
    private final Address peerAddress;
    private final Address localAddress;
    private final List<Consumer<? super Event>> eventReaders = new CopyOnWriteArrayList<>();
    private final Listeners<Disconnection> closeListeners;
    private final Pending<Disconnection> closed;
    private final Timer disconnectDeadline;
    private final LinkWarnings warnings;
    private volatile @Nullable LeControl le;
    private volatile @Nullable Disconnection end;
    private @Nullable Establishment establishment;
    private @Nullable Pending<Disconnection> disconnecting;
    private DisconnectReason localReason = DisconnectReason.TERMINATE_LOCAL_HOST;

    Link(Hci hci, AclLink acl, Role role, Address peerAddress, Address localAddress) {
        this.hci = hci;
        this.commands = new LinkCommands(hci, this);
        this.acl = acl;
        this.role = role;
        this.peerAddress = peerAddress;
        this.localAddress = localAddress;
        closeListeners = new Listeners<>(hci.loop());
        closed = hci.loop().newPending();
        warnings = new LinkWarnings(peerAddress);
        disconnectDeadline = hci.loop()
                .newTimer(() -> onDisconnectFailed(new DeadlineException(
                        "the link to " + peerAddress + " did not end within " + DISCONNECT_TIME.toSeconds() + " s")));
    }

    /** Makes it an LE link, before anybody sees it. */
    void startLe(ControllerInfo info, ConnectionTiming timing, Predicate<ConnectionParameters> policy) {
        LeControl control = new LeControl(this, info, timing, policy);
        le = control;
        control.learnPhy();
        establishment = new Establishment(this, info);
    }

    /**
     * The way to send commands about this link. It retries busy refusals, and sends nothing once the link has ended.
     */
    public Hci hci() {
        return commands;
    }

    public EventLoop loop() {
        return hci.loop();
    }

    public AclLink acl() {
        return acl;
    }

    public int handle() {
        return acl.handle();
    }

    /** The role in which the link was made. */
    public Role role() {
        return role;
    }

    public Transport transport() {
        return le == null ? Transport.BR_EDR : Transport.LE;
    }

    /** The address with which the peer connected, private or not. */
    public Address peerAddress() {
        return peerAddress;
    }

    /** Our own address when the link was made. */
    public Address localAddress() {
        return localAddress;
    }

    /**
     * The link's timing, PHY and data length.
     *
     * @throws IllegalStateException on BR/EDR
     */
    public LeControl le() {
        LeControl control = le;
        if (control == null) {
            throw new IllegalStateException("a BR/EDR link has no connection interval, LE PHY or data length");
        }
        return control;
    }

    public LinkWarnings warnings() {
        return warnings;
    }

    public boolean isOpen() {
        return end == null;
    }

    /** Whether the peer is known to have the link too, as on BR/EDR it always does. Loop only. */
    public boolean isEstablished() {
        return establishment == null || establishment.isProven();
    }

    /** Runs the action once the link is established, before any of its data; never, if it ends first. Loop only. */
    public void whenEstablished(Runnable action) {
        if (establishment == null) {
            action.run();
        } else {
            establishment.whenProven(action);
        }
    }

    /** Marks the link as established, after an event that only the peer can have caused. */
    void onPeerHeard() {
        if (establishment != null) {
            establishment.prove();
        }
    }

    /** Runs the action on the loop once all that the ACL layer has taken is transmitted; never, if the link ends first. */
    public void whenTransmitted(Runnable action) {
        transmissions.add(action);
    }

    /** Throws what ended the link, if it has ended. */
    public void checkOpen() {
        Disconnection ended = end;
        if (ended != null) {
            throw ended.cause();
        }
    }

    /** Completes, never exceptionally, after the close listeners have run. */
    public Pending<Disconnection> closed() {
        return closed;
    }

    /**
     * Adds a listener for the link's end. Listeners run in the order of adding. One that is added after the end is not
     * called: see {@link #closed()}.
     */
    public Registration onClose(Consumer<? super Disconnection> listener) {
        return closeListeners.add(listener);
    }

    /**
     * This link's security events: Encryption Change, Key Refresh Complete and LE Long Term Key Request, and those of
     * BR/EDR pairing. While nobody listens, requests for a key are refused.
     */
    public Registration onEvent(Consumer<? super Event> listener) {
        eventReaders.add(listener);
        return () -> eventReaders.remove(listener);
    }

    /** The start of a command's parameters: this link's handle. */
    public ByteWriter addressed() {
        return new ByteWriter().u16(handle());
    }

    /** Reads the signal strength: in dBm on LE, and on BR/EDR in dB from the receiver's ideal range. */
    public Pending<Integer> readRssi() {
        return loop().call(() -> {
            checkOpen();
            return commands.execute(Command.of(Opcode.READ_RSSI, addressed().toArray()))
                    .map(reply -> (int) (byte)
                            new ByteReader(reply.returnParameters()).skip(2).u8());
        });
    }

    public Pending<Disconnection> disconnect() {
        return disconnect(DisconnectReason.TERMINATE_PEER_USER);
    }

    /**
     * Completes when the link has ended. A reason that HCI cannot send, such as {@code L2C_FAILURE}, reaches our own
     * listeners, while the peer hears that the user ended it.
     */
    public Pending<Disconnection> disconnect(DisconnectReason reason) {
        return SENDABLE_REASONS.contains(reason.code())
                ? disconnect(reason.code(), DisconnectReason.TERMINATE_LOCAL_HOST)
                : disconnectAs(reason);
    }

    /** Disconnects, and reports this reason to our own listeners. The peer hears that the user ended the link. */
    public Pending<Disconnection> disconnectAs(DisconnectReason reason) {
        return disconnect(HciStatus.REMOTE_USER_TERMINATED, reason);
    }

    private Pending<Disconnection> disconnect(int code, DisconnectReason reported) {
        return loop().call(() -> {
            if (!isOpen()) {
                return closed;
            }
            Pending<Disconnection> result = disconnecting;
            if (result == null) {
                result = loop().newPending();
                disconnecting = result;
                localReason = reported;
                sendDisconnect(code);
            }
            return result;
        });
    }

    private void sendDisconnect(int code) {
        disconnectDeadline.start(DISCONNECT_TIME);
        if (!acl.isOpen()) {
            return; // its end waits in the ring, and the handle may be another link's by now
        }
        commands.send(Command.of(Opcode.DISCONNECT, addressed().u8(code).toArray()))
                .whenComplete((reply, failure) -> {
                    if (failure != null) {
                        if (acl.isOpen()) {
                            onDisconnectFailed(EventLoop.unwrap(failure));
                        }
                    } else if (!reply.isSuccess() && !ENDING_ALREADY.contains(reply.status())) {
                        onDisconnectRefused(reply.status());
                    }
                });
    }

    /** Whether the link is being disconnected, or has ended. Loop only. */
    public boolean isClosing() {
        return disconnecting != null || !acl.isOpen();
    }

    /**
     * Passes an event to its listeners, and returns whether there were any. Exceptions are not caught here, so that the
     * engine counts a malformed event.
     */
    boolean deliver(Event event) {
        eventReaders.forEach(reader -> reader.accept(event));
        return !eventReaders.isEmpty();
    }

    /**
     * Delivers an event that ends authentication or encryption, unless it reports a collision and our request is
     * repeated.
     */
    void deliverOutcome(int status, Event event) {
        if (!commands.repeatsAfter(status, () -> deliver(event))) {
            deliver(event);
        }
    }

    void onDisconnectRefused(int status) {
        onDisconnectFailed(new HciException("the link to " + peerAddress + " could not be ended", status));
    }

    private void onDisconnectFailed(Throwable failure) {
        Pending<Disconnection> result = disconnecting;
        disconnecting = null;
        disconnectDeadline.cancel();
        if (result != null) {
            result.completeExceptionally(failure);
        }
    }

    void onDisconnected(DisconnectReason reported) {
        DisconnectReason reason = reported.equals(DisconnectReason.TERMINATE_LOCAL_HOST) ? localReason : reported;
        close(new Disconnection(reason, new DisconnectedException("the link to " + peerAddress + " ended", reason)));
    }

    void close(Disconnection how) {
        end = how;
        transmissions.onClosed(how.reason());
        if (establishment != null) {
            establishment.close();
        }
        disconnectDeadline.cancel();
        LeControl control = le;
        if (control != null) {
            control.close(how.cause());
        }
        closeListeners.fire(how);
        closed.complete(how);
        if (disconnecting != null) {
            disconnecting.complete(how);
        }
    }

    @Override
    public String toString() {
        return transport() + " link to " + peerAddress;
    }
}
