package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.acl.AclScheduler;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.port.internal.LineControl;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.transport.H4Transport;
import dev.airocbridge.hci.transport.Packets;
import dev.airocbridge.hci.transport.Transport;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * HCI on one open port, from opening to its first fault: commands, events and ACL data. It sends nothing by itself, and
 * starts on H4 with noise tolerated (see {@link #setStrict}). Methods are for any thread unless they say otherwise. A
 * loop serves one engine at a time.
 */
public final class HciEngine implements Hci, AutoCloseable {
    private final String name;
    private final ByteChannel channel;
    private final EventLoop loop;
    private final Capture capture;
    private final HciLog log;
    private final Counters<HciMetric> counters;
    private final RxRing ring = new RxRing();
    private final AclScheduler acl;
    private final AclRouter router;
    private final CommandQueue commands;
    private final Intake intake;
    private final Wire wire;
    private final Consumer<RxRing.Slot> dispatcher = this::dispatch;
    private final AtomicReference<@Nullable ControllerException> fault = new AtomicReference<>();
    private volatile LineSettings settings;
    private volatile @Nullable HciListener listener;
    private volatile @Nullable Relay relay;
    private volatile boolean strict;
    private boolean ended;

    private HciEngine(Port port, LineSettings settings, EventLoop loop, Counters<HciMetric> counters, Capture capture) {
        this.name = port.name();
        this.channel = port.open(settings);
        this.settings = settings;
        this.loop = loop;
        this.counters = counters;
        this.capture = capture;
        log = new HciLog(LoggerFactory.getLogger(HciEngine.class), name, loop.time());
        log.line("opened at", settings);
        acl = new AclScheduler(this::kick, counters);
        router = new AclRouter(loop, counters);
        commands = new CommandQueue(loop, new CommandLine(), counters, log);
        intake = new Intake(ring, acl, capture, counters, this::fail);
        Wire.Parts parts = new Wire.Parts(name, channel, ring, loop, counters, this::fail);
        Transport h4 = new H4Transport(this::nextPacket, intake, counters);
        wire = loop.time().isVirtual() ? new VirtualWire(parts, h4) : new ThreadedWire(parts, h4);
    }

    /** Opens the port and starts reading. The loop must run on the port's timebase, and the caller closes it. */
    public static HciEngine open(
            Port port, LineSettings settings, EventLoop loop, Counters<HciMetric> counters, Capture capture) {
        HciEngine engine = new HciEngine(port, settings, loop, counters, capture);
        loop.setPoller(engine::drain);
        engine.wire.start();
        return engine;
    }

    public String name() {
        return name;
    }

    /** The open port, for asking about its properties. Only the engine may read and write it. */
    public ByteChannel channel() {
        return channel;
    }

    public Counters<HciMetric> counters() {
        return counters;
    }

    public AclScheduler acl() {
        return acl;
    }

    public LineSettings settings() {
        return settings;
    }

    @Override
    public EventLoop loop() {
        return loop;
    }

    @Override
    public Pending<Reply> send(Command command) {
        return loop.submit(result -> commands.add(command, null, result));
    }

    @Override
    public Pending<Reply> sendAbout(AclLink link, Command command) {
        return loop.submit(result -> commands.add(command, link, result));
    }

    @Override
    public @Nullable AclLink link(int handle) {
        return router.link(handle);
    }

    /** One of the open links, if there is any. Stack thread only. */
    public Optional<AclLink> anyOpenLink() {
        return router.anyOpenLink();
    }

    /** Packets that wait for the stack's thread. */
    public int backlog() {
        return ring.backlog();
    }

    /** Sets the listener. If the engine has already ended, the listener is told of that fault next. */
    public void setListener(HciListener newListener) {
        listener = newListener;
        loop.execute(this::reportEnd);
    }

    /** Hands the controller to another host, or with null takes it back. We must have no link and no command under way. */
    public void setRelay(@Nullable Relay newRelay) {
        intake.relaying = newRelay != null;
        relay = newRelay;
    }

    public boolean isRelaying() {
        return relay != null;
    }

    public void setTap(@Nullable ByteTap tap) {
        wire.tap = tap;
    }

    /** Changes the transport. The line must be idle. */
    public <T extends Transport> T useTransport(TransportFactory<T> factory) {
        T transport = factory.create(this::nextPacket, intake, counters);
        transport.setStrict(strict);
        wire.transport = transport;
        kick();
        return transport;
    }

    public Transport transport() {
        return wire.transport;
    }

    /** Has the transport look for something to send. */
    public void kick() {
        wire.kick();
    }

    /** Changes our side of the line, which must be idle. False if the adapter refuses; the old settings then stay. */
    public boolean configure(LineSettings newSettings) {
        if (!LineControl.applyWithDetour(newSettings, channel::configure)) {
            log.line("the adapter refuses", newSettings);
            LineControl.applyWithDetour(settings, channel::configure);
            return false;
        }
        log.line("set to", newSettings);
        settings = newSettings;
        wire.transport.discardPartial();
        return true;
    }

    /**
     * Sets whether lost framing and a Hardware Error are faults. They are not during start-up, since searching for a
     * chip causes both.
     */
    public void setStrict(boolean newStrict) {
        strict = newStrict;
        wire.transport.setStrict(newStrict);
    }

    public boolean isStrict() {
        return strict;
    }

    /** Does blocking start-up work, during which a command that gets Controller Busy is sent again a few times. */
    public <T> T retryingBusy(Supplier<T> work) {
        boolean before = commands.setRetriesBusy(true);
        try {
            return work.get();
        } finally {
            commands.setRetriesBusy(before);
        }
    }

    public Optional<ControllerException> fault() {
        return Optional.ofNullable(fault.get());
    }

    /**
     * Ends the engine: what was received is still delivered, then all that waits fails. Only the first fault is
     * reported.
     */
    @Override
    public void fail(ControllerException reason) {
        if (fault.compareAndSet(null, reason)) {
            log.ended(reason);
            wire.stop();
            acl.closeAll(loop.nanoTime());
            loop.execute(() -> end(reason));
        }
    }

    /** Ends the engine and closes the port. That can take half a second, so do not call it on the stack's thread. */
    @Override
    public void close() {
        fail(new ControllerException(Kind.CLOSED, name + " is closed"));
        channel.close();
    }

    private void end(ControllerException reason) {
        try {
            boolean more = reason.kind() != Kind.CLOSED;
            while (more) {
                more = ring.drain(dispatcher);
            }
        } finally {
            ended = true;
            commands.fail(reason);
            reportEnd();
        }
    }

    private void reportEnd() {
        HciListener above = listener;
        if (ended && above != null) {
            listener = null;
            fault().ifPresent(above::onFault);
        }
    }

    private int nextPacket(byte[] target, int offset, long now) {
        Relay other = relay;
        int size = (other == null ? commands : other).poll(target, offset, now);
        // No ACL data during a Reset or while input is unread: its link may be gone, and the handle reused.
        if (size == 0 && !commands.isResetting() && !wire.held) {
            size = acl.poll(target, offset, now);
        }
        if (size > 0) {
            capture.record(false, target, offset, size);
        }
        return size;
    }

    private boolean drain() {
        if (ended) {
            return false;
        }
        boolean more = ring.drain(dispatcher);
        if (wire.held) {
            wire.resume();
        }
        return more;
    }

    private void dispatch(RxRing.Slot slot) {
        Relay other = relay;
        try {
            if (other != null) {
                other.onPacket(slot.bytes, slot.length);
                checkForHardwareError(slot);
            } else if (slot.bytes[0] == Packets.ACL) {
                router.route(slot.bytes, slot.length);
            } else {
                dispatchEvent(slot);
            }
        } catch (MalformedPacketException e) {
            counters.increment(HciMetric.MALFORMED_PACKETS);
        }
    }

    private void dispatchEvent(RxRing.Slot slot) {
        int code = Bytes.u8(slot.bytes, 1);
        byte[] parameters = Arrays.copyOfRange(slot.bytes, Packets.EVENT_HEADER, slot.length);
        if (code == Event.COMMAND_COMPLETE) {
            if (slot.endedLinks && strict && !commands.isResetting()) {
                fail(new ControllerException(
                        Kind.RESET, name + " carried out a Reset that was not asked for, and has lost its links."));
            }
            commands.onCommandComplete(new ByteReader(parameters));
            return;
        }
        if (code == Event.COMMAND_STATUS) {
            commands.onCommandStatus(new ByteReader(parameters));
            return;
        }
        log.event(code, parameters);
        AclLink opened = slot.opened;
        slot.opened = null;
        if (opened != null) {
            router.add(opened);
        }
        HciListener above = listener;
        if (above != null) {
            above.onEvent(new Event(code, parameters));
        }
        if (opened != null) {
            router.replay();
        } else if (code == Event.DISCONNECTION_COMPLETE && parameters.length >= 4 && parameters[0] == 0) {
            router.remove(Bytes.u16(parameters, 1));
        }
        checkForHardwareError(slot);
    }

    private void checkForHardwareError(RxRing.Slot slot) {
        if (strict && slot.bytes[0] == Packets.EVENT && slot.bytes[1] == Event.HARDWARE_ERROR) {
            String code = Bytes.hex(slot.bytes, Packets.EVENT_HEADER, slot.length - Packets.EVENT_HEADER);
            fail(new ControllerException(
                    Kind.HARDWARE_ERROR,
                    name + " reported Hardware Error " + code + ". On AIROC chips 00 means that the"
                            + " chip could not parse its UART input: check flow control, or lower the baud rate."
                            + (code.equals("08")
                                    ? " 08 was seen from a board that runs an application, which 'airoc monitor' can watch."
                                    : "")));
        }
    }

    private final class CommandLine implements CommandQueue.Line {
        @Override
        public void kick() {
            wire.kick();
        }

        @Override
        public void onLateReply(Reply reply) {
            HciListener above = listener;
            if (above != null && strict) {
                above.onLateReply(reply);
            }
        }

        /**
         * Whether a reply may be waiting in the receive ring. While searching for a chip, the ring holds only noise.
         */
        @Override
        public boolean hasUnreadInput() {
            return strict && (wire.held || ring.backlog() > 0);
        }

        @Override
        public String explainSilence(Command command) {
            boolean blocked = wire.isWriteBlocked() || (settings.flowControl() && channel.isHeldOff());
            return name + " did not answer " + command + " within "
                    + command.timeout().toMillis() + " ms. "
                    + (blocked
                            ? "Flow control is holding our bytes back: check the RTS/CTS wiring, and the chip's power."
                            : "The chip may have crashed or restarted; reset the board.");
        }
    }
}
