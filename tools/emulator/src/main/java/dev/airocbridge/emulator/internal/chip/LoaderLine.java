package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.util.Bytes;

/**
 * How the CYW20819's loader and a minidriver read the UART. They know commands only, never look for a Reset, and wait
 * for ever for the rest of a command.
 */
final class LoaderLine implements Program, Framing {
    private static final int HEADER = 4;

    private final Device device;
    private final Uart uart;
    private final Runnable onStrayByte;
    private final byte[] packet = new byte[HEADER + 255];
    private int filled;
    private boolean stopped;

    LoaderLine(Device device, Runnable onStrayByte) {
        this.device = device;
        this.uart = device.uart();
        this.onStrayByte = onStrayByte;
        uart.inbound().listen(this);
        device.host().use(this);
    }

    @Override
    public int span(byte[] bytes, int offset, int length) {
        if (filled == 0 && bytes[offset] == COMMAND && length >= HEADER) {
            return Math.min(length, HEADER + Bytes.u8(bytes, offset + 3));
        }
        return filled < HEADER ? 1 : Math.min(length, size() - filled);
    }

    @Override
    public void receive(byte[] bytes, int offset, int length) {
        for (int at = offset; at < offset + length && !stopped; at++) {
            if (filled == 0 && bytes[at] != COMMAND) {
                garbled();
                continue;
            }
            packet[filled++] = bytes[at];
            if (filled >= HEADER && filled == size()) {
                filled = 0;
                device.packet(packet, size());
            }
        }
    }

    @Override
    public void garbled() {
        if (!device.isDeaf()) {
            onStrayByte.run();
        }
    }

    private int size() {
        return HEADER + Bytes.u8(packet, 3);
    }

    @Override
    public void send(byte[] bytes, long number) {
        uart.outbound().send(bytes, number);
    }

    @Override
    public void afterSent(Runnable task) {
        task.run();
    }

    @Override
    public boolean isCongested() {
        return uart.outbound().isCongested();
    }

    @Override
    public void stop() {
        stopped = true;
    }
}
