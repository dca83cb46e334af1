package dev.airocbridge.emulator.internal.framing;

import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.LineFaults;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;

/** The controller's side of the three-wire UART transport: link establishment and low power, Core Vol 4, Part D, 8 and 9. */
public final class H5Framing implements Framing, Slip.Listener, H5Window.Wire {
    // Link control messages, as little-endian numbers.
    private static final int SYNC = 0x7E01;
    private static final int SYNC_RESPONSE = 0x7D02;
    private static final int CONFIG = 0xFC03;
    private static final int CONFIG_RESPONSE = 0x7B04;
    private static final int WAKEUP = 0xFA05;
    private static final int WOKEN = 0xF906;
    private static final int SLEEP = 0x7807;

    private static final int OUT_OF_FRAME = 0x08;
    private static final int CRC = 0x10;
    private static final long REPEAT = 250 * Timeline.MILLISECOND;
    private static final long WAKEUP_REPEAT = 50 * Timeline.MILLISECOND;

    private final Uart uart;
    private final H5Setup setup;
    private final Listener listener;
    private final Slip slip = new Slip(this);
    private final Alarm repeat;
    private final Alarm idle;
    private final Alarm xon;
    private H5Window window;
    private State state = State.SILENT;
    private long sleepAfter;
    private boolean crc;
    private boolean asleep;
    private boolean hostAsleep;
    private boolean stoppedByHost;

    private enum State {
        SILENT,
        UNINITIALIZED,
        INITIALIZED,
        ACTIVE
    }

    /** What the transport reports to the chip. */
    public interface Listener {
        void packet(byte[] bytes, int length);

        /** A host has begun to establish the link, for the first time or anew. */
        void synchronizing();

        void configured(boolean crc);

        void breach(String what);
    }

    public H5Framing(Uart uart, H5Setup setup, Listener listener) {
        this.uart = uart;
        this.setup = setup;
        this.listener = listener;
        this.sleepAfter = setup.sleepAfter();
        this.repeat = uart.timeline().alarm(this::ask);
        this.idle = uart.timeline().alarm(this::fallAsleep);
        this.xon = uart.timeline().alarm(() -> uart.outbound().send(new byte[] {Slip.XON}, 0));
        this.window = new H5Window(uart, this);
    }

    /** Sends one SYNC unasked. */
    public void announce() {
        control(SYNC);
    }

    public void sleepAfter(long nanos) {
        sleepAfter = nanos;
        stayAwake();
    }

    /** Sends XOFF, and XON after that time. Returns false if out-of-frame flow control has not been agreed. */
    public boolean xoff(long nanos) {
        if (slip.outOfFrame) {
            uart.outbound().send(new byte[] {Slip.XOFF}, 0);
            xon.after(nanos);
        }
        return slip.outOfFrame;
    }

    public void stop() {
        window.stop();
        repeat.cancel();
        idle.cancel();
        xon.cancel();
    }

    @Override
    public int span(byte[] bytes, int offset, int length) {
        return slip.span(bytes, offset, length);
    }

    @Override
    public void receive(byte[] bytes, int offset, int length) {
        for (int i = 0; i < length; i++) {
            slip.accept(bytes[offset + i]);
        }
    }

    @Override
    public void send(byte[] packet, long number) {
        if (state == State.ACTIVE) {
            stayAwake();
            window.send(packet, number);
        }
    }

    @Override
    public void afterSent(Runnable task) {
        window.afterSent(task);
    }

    @Override
    public boolean isCongested() {
        return window.isCongested() || uart.outbound().isCongested();
    }

    @Override
    public void flow(boolean on) {
        stoppedByHost = !on;
        window.resume();
    }

    @Override
    public boolean isReady() {
        if (hostAsleep && !repeat.isSet()) {
            ask();
        }
        return !hostAsleep && !stoppedByHost;
    }

    @Override
    public void frame(byte[] raw, int length) {
        H5Frame frame = H5Frame.parse(raw, length);
        if (frame == null || uart.inbound().faults().spoilsFrame()) {
            return;
        }
        if (frame.hasCrc() && !H5Frame.crcHolds(raw, length)) {
            breachOnCleanLine("an H5 frame has a wrong CRC");
        } else if (frame.type() == H5Frame.LINK_CONTROL) {
            linkControl(frame.payload());
        } else if (state == State.ACTIVE && !asleep) {
            stayAwake();
            data(frame);
        }
    }

    /**
     * Sends a frame. Without a CRC only damage to the header could be noticed, so an injected fault damages the header.
     */
    @Override
    public void transmit(int sequence, boolean reliable, int type, byte[] payload, long number) {
        boolean withCrc = crc && type != H5Frame.LINK_CONTROL;
        byte[] raw = new H5Frame(sequence, window.expected(), withCrc, reliable, type, payload).toBytes();
        LineFaults faults = uart.outbound().faults();
        boolean kept = !faults.spoilsFrame() || faults.damageInstead(raw, withCrc ? raw.length : H5Frame.HEADER);
        uart.outbound().send(kept ? slip.wrap(raw) : new byte[0], number);
    }

    private void data(H5Frame frame) {
        window.acknowledge(frame.acknowledgement());
        if (frame.hasCrc() && !crc) {
            breachOnCleanLine("an H5 frame has a CRC, which was not agreed");
        }
        if (!frame.reliable()) {
            if (frame.type() == COMMAND || frame.type() == ACL) {
                breachOnCleanLine("a command or ACL packet was sent in an unreliable H5 frame");
            }
        } else if (!xon.isSet()) {
            if (frame.sequence() == window.expected() && window.isOverrun()) {
                breachOnCleanLine("more than " + window.size + " H5 frames were sent without an acknowledgement");
            }
            if (window.accept(frame.sequence())) {
                deliver(frame);
            }
        }
    }

    private void deliver(H5Frame frame) {
        byte[] packet = new ByteWriter().u8(frame.type()).bytes(frame.payload()).toArray();
        if (H4Framing.size(packet, 0, packet.length) == packet.length) {
            listener.packet(packet, packet.length);
        } else {
            listener.breach("an H5 frame of type " + frame.type() + " does not hold exactly one HCI packet");
        }
    }

    private void linkControl(byte[] payload) {
        int message = payload.length < 2 ? 0 : Bytes.u16(payload, 0);
        if (message == SYNC) {
            synchronize();
        } else if (message == SYNC_RESPONSE && state == State.UNINITIALIZED) {
            state = State.INITIALIZED;
            ask();
        } else if (message == CONFIG && (state == State.INITIALIZED || state == State.ACTIVE)) {
            configure(payload.length > 2 ? payload[2] : 1);
        } else if (message == CONFIG_RESPONSE && state == State.INITIALIZED) {
            state = State.ACTIVE;
            repeat.cancel();
            stayAwake();
        } else if (state == State.ACTIVE) {
            lowPower(message);
        }
    }

    /**
     * Answers the host's SYNC. The chip's own SYNC goes first, so that the host has answered it by the time that its
     * CONFIG arrives.
     */
    private void synchronize() {
        if (state == State.SILENT || state == State.ACTIVE) {
            stop();
            window = new H5Window(uart, this);
            state = State.UNINITIALIZED;
            crc = false;
            slip.outOfFrame = false;
            asleep = false;
            hostAsleep = false;
            stoppedByHost = false;
            listener.synchronizing();
        }
        if (state == State.UNINITIALIZED) {
            ask();
        }
        control(SYNC_RESPONSE);
    }

    private void configure(int offer) {
        window.size = Math.max(1, Math.min(offer & 7, setup.window()));
        crc = setup.crc() && (offer & CRC) != 0;
        boolean outOfFrame = setup.outOfFrame() && (offer & OUT_OF_FRAME) != 0;
        int agreed = window.size | (outOfFrame ? OUT_OF_FRAME : 0) | (crc ? CRC : 0);
        control(new ByteWriter().u16(CONFIG_RESPONSE).u8(agreed));
        slip.outOfFrame = outOfFrame;
        listener.configured(crc);
    }

    private void lowPower(int message) {
        if (message == SLEEP) {
            hostAsleep = true;
        } else if (message == WAKEUP || message == WOKEN) {
            stayAwake();
            hostAsleep = false;
            repeat.cancel();
            window.resume();
        }
        if (message == WAKEUP) {
            control(WOKEN);
        }
    }

    /** Sends SYNC, CONFIG or WAKEUP, whichever the chip needs answered, and repeats it until the answer comes. */
    private void ask() {
        if (uart.outbound().isFlowing()) {
            control(state == State.ACTIVE ? WAKEUP : state == State.INITIALIZED ? CONFIG : SYNC);
        }
        repeat.after(state == State.ACTIVE ? WAKEUP_REPEAT : REPEAT);
    }

    private void stayAwake() {
        asleep = false;
        if (sleepAfter > 0) {
            idle.after(sleepAfter);
        } else {
            idle.cancel();
        }
    }

    private void fallAsleep() {
        if (window.isIdle()) {
            control(SLEEP);
            asleep = true;
        } else {
            stayAwake();
        }
    }

    private void control(int message) {
        control(new ByteWriter().u16(message));
    }

    private void control(ByteWriter payload) {
        transmit(0, false, H5Frame.LINK_CONTROL, payload.toArray(), 0);
    }

    private void breachOnCleanLine(String what) {
        if (uart.inbound().faults().injected() + uart.outbound().faults().injected() == 0) {
            listener.breach(what);
        }
    }
}
