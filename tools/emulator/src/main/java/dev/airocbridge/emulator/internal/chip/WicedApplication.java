package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Receiver;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;

/** An application on the chip that speaks WICED HCI: {@code 19 code group length(2) payload}. */
final class WicedApplication implements Program, Receiver {
    private static final int FRAME = 0x19;
    private static final int RESTART = 0x0001;
    private static final int TRACE_ENABLE = 0x0002;
    private static final int PING = 0xFF01;
    private static final int VERSION = 0xFF02;
    private static final int STATUS_EVENT = 0x0001;
    private static final int STARTED_EVENT = 0x0005;
    private static final int UNKNOWN_COMMAND = 9;
    private static final int LONGEST_FRAME = 1024;
    private static final long PATIENCE = 100 * Timeline.MILLISECOND;

    private final Uart uart;
    private final Identity identity;
    private final boolean answersHci;
    private final byte[] frame = new byte[LONGEST_FRAME];
    private int filled;
    private long lastByte;

    WicedApplication(Uart uart, Identity identity, boolean answersHci) {
        this.uart = uart;
        this.identity = identity;
        this.answersHci = answersHci;
        uart.inbound().listen(this);
        send(STARTED_EVENT, new ByteWriter());
    }

    @Override
    public void receive(byte[] bytes, int offset, int length) {
        long now = uart.timeline().now();
        if (now - lastByte > PATIENCE + uart.duration(length)) {
            filled = 0;
        }
        lastByte = now;
        for (int i = 0; i < length; i++) {
            frame[filled++] = bytes[offset + i];
            int size = size();
            if (size == filled) {
                dispatch();
            }
            if (size <= filled || size > LONGEST_FRAME) {
                filled = 0;
            }
        }
    }

    @Override
    public void stop() {
        filled = 0;
    }

    private int size() {
        return switch (frame[0]) {
            case FRAME -> filled < 5 ? 5 : 5 + Bytes.u16(frame, 3);
            case Framing.COMMAND -> filled < 4 ? 4 : 4 + Bytes.u8(frame, 3);
            default -> 0;
        };
    }

    private void dispatch() {
        int opcode = Bytes.u16(frame, 1);
        if (frame[0] == FRAME) {
            control(opcode);
        } else if (answersHci) {
            hci(opcode);
        }
    }

    private void control(int opcode) {
        ByteWriter out = new ByteWriter();
        int part = identity.partNumber();
        switch (opcode) {
            case RESTART -> send(STARTED_EVENT, out);
            case TRACE_ENABLE -> send(STATUS_EVENT, out.u8(0));
            case PING -> send(PING, out.bytes(frame, 5, filled - 5));
            case VERSION -> send(VERSION, out.u8(1).u8(1).u8(0).u16(225).i32(part));
            default -> send(STATUS_EVENT, out.u8(UNKNOWN_COMMAND));
        }
    }

    private void hci(int opcode) {
        ByteWriter reply = new ByteWriter().u8(1).u16(opcode);
        if (opcode == Op.READ_LOCAL_VERSION.opcode()) {
            identity.writeVersion(reply.u8(Status.SUCCESS));
        } else {
            reply.u8(opcode == Op.RESET.opcode() ? Status.SUCCESS : Status.UNKNOWN_COMMAND);
        }
        send(new ByteWriter().u8(Framing.EVENT).u8(0x0E).u8(reply.size()).bytes(reply.toArray()));
    }

    private void send(int opcode, ByteWriter payload) {
        send(new ByteWriter().u8(FRAME).u16(opcode).u16(payload.size()).bytes(payload.toArray()));
    }

    private void send(ByteWriter packet) {
        uart.outbound().send(packet.toArray(), 0);
    }
}
