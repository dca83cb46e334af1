package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.ApplicationTrait;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Receiver;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;

/** An application on the chip that speaks WICED HCI: {@code 19 code group length(2) payload}. */
final class WicedApplication implements Program, Receiver, Firmware {
    static final long START_TIME = 20 * Timeline.MILLISECOND;

    private static final int FRAME = 0x19;
    private static final int HEADER = 5;
    private static final int ISO = 5;
    private static final int RESTART = 0x0001;
    private static final int TRACE_ENABLE = 0x0002;
    private static final int PING = 0xFF01;
    private static final int VERSION = 0xFF02;
    private static final int STATUS_EVENT = 0x0001;
    private static final int TEXT_EVENT = 0x0002;
    private static final int HCI_EVENT = 0x0003;
    private static final int STARTED_EVENT = 0x0005;
    private static final byte BAD_ARGUMENTS = 6;
    private static final int TEXT_IN_FRAMES = 1;
    private static final int TEXT_AS_IT_IS = 2;
    private static final int LONGEST_TRACE = 240;
    private static final int LONGEST_FRAME = 1024;
    private static final long PARTIAL_PACKET_TIMEOUT = 100 * Timeline.MILLISECOND;

    private final Uart uart;
    private final Device device;
    private final byte[] frame = new byte[LONGEST_FRAME];
    private int filled;
    private long lastByte;
    private boolean deaf;
    private boolean tracesHci = true;
    private int textRoute = TEXT_IN_FRAMES;

    WicedApplication(Device device) {
        this.device = device;
        this.uart = device.uart();
        uart.inbound().listen(this);
        if (!has(ApplicationTrait.NO_COMMANDS)) {
            send(STARTED_EVENT, new byte[0]);
        }
    }

    @Override
    public void receive(byte[] bytes, int offset, int length) {
        long now = uart.timeline().now();
        if (now - lastByte > PARTIAL_PACKET_TIMEOUT + uart.duration(length)) {
            filled = 0;
        }
        lastByte = now;
        for (int i = 0; i < length && !deaf; i++) {
            frame[filled++] = bytes[offset + i];
            int size = size();
            if (size == filled) {
                dispatch();
            } else if (size == 0) {
                garbled();
            }
            if (size <= filled || size > LONGEST_FRAME) {
                filled = 0;
            }
        }
    }

    @Override
    public void garbled() {
        deaf |= has(ApplicationTrait.DEAF_AFTER_STRAY_BYTE);
    }

    @Override
    public void stop() {
        deaf = true;
    }

    private int size() {
        return switch (frame[0]) {
            case FRAME -> filled < HEADER ? HEADER : HEADER + Bytes.u16(frame, 3);
            case Framing.COMMAND -> filled < 4 ? 4 : 4 + Bytes.u8(frame, 3);
            default -> 0;
        };
    }

    private void dispatch() {
        int opcode = Bytes.u16(frame, 1);
        if (frame[0] != FRAME) {
            hci(opcode);
        } else if (!has(ApplicationTrait.NO_COMMANDS)) {
            control(opcode);
        }
    }

    /** Handles a WICED command. Like Infineon's examples, it ignores one that it has no code for. */
    private void control(int opcode) {
        switch (opcode) {
            case RESTART -> {
                send(STATUS_EVENT, new byte[] {0});
                device.restartApplication();
            }
            case TRACE_ENABLE -> enableTraces();
            case PING -> send(PING, Arrays.copyOfRange(frame, HEADER, filled));
            case VERSION ->
                send(
                        VERSION,
                        new ByteWriter()
                                .u8(1)
                                .u8(1)
                                .u8(0)
                                .u16(225)
                                .i32(device.identity().partNumber())
                                .toArray());
            default -> {}
        }
    }

    private void enableTraces() {
        boolean whole = filled >= HEADER + 2;
        if (whole) {
            tracesHci = frame[HEADER] != 0;
            textRoute = frame[HEADER + 1];
        }
        send(STATUS_EVENT, new byte[] {whole ? 0 : BAD_ARGUMENTS});
    }

    private void hci(int opcode) {
        boolean answers = device.mode() == BootMode.APPLICATION_WITH_HCI;
        if (answers) {
            ByteWriter reply = new ByteWriter().u8(1).u16(opcode);
            if (opcode == Op.READ_LOCAL_VERSION.opcode()) {
                device.identity().writeVersion(reply.u8(Status.SUCCESS));
            } else {
                reply.u8(opcode == Op.RESET.opcode() ? Status.SUCCESS : Status.UNKNOWN_COMMAND);
            }
            write(new ByteWriter().u8(Framing.EVENT).u8(0x0E).u8(reply.size()).bytes(reply.toArray()));
        }
        if (has(ApplicationTrait.HARDWARE_ERROR) && !(answers && opcode == Op.RESET.opcode())) {
            write(new ByteWriter().u8(Framing.EVENT).u8(0x10).u8(1).u8(0x08));
        }
    }

    @Override
    public void trace(byte[] text) {
        for (int at = 0; at < text.length; at += LONGEST_TRACE) {
            byte[] part = Arrays.copyOfRange(text, at, Math.min(text.length, at + LONGEST_TRACE));
            if (textRoute == TEXT_IN_FRAMES) {
                send(TEXT_EVENT, part);
            } else if (textRoute == TEXT_AS_IT_IS) {
                write(new ByteWriter().bytes(part));
            }
        }
    }

    @Override
    public void traceHci(boolean received, byte[] packet) {
        int kind = switch (packet[0]) {
            case Framing.EVENT -> 0;
            case Framing.COMMAND -> 1;
            case Framing.ACL -> received ? 2 : 3;
            case ISO -> received ? 4 : 5;
            default -> received ? 6 : 7;
        };
        if (tracesHci) {
            send(
                    HCI_EVENT,
                    new ByteWriter()
                            .u8(kind)
                            .bytes(packet, 1, packet.length - 1)
                            .toArray());
        }
    }

    @Override
    public void send(int opcode, byte[] payload) {
        write(new ByteWriter().u8(FRAME).u16(opcode).u16(payload.length).bytes(payload));
    }

    @Override
    public void crash(int pc, int lr, int sp) {
        CrashDump.start(device, pc, lr, sp);
    }

    private boolean has(ApplicationTrait trait) {
        return device.setup.traits().contains(trait);
    }

    private void write(ByteWriter packet) {
        uart.outbound().send(packet.toArray(), 0);
    }
}
