package dev.airocbridge.emulator.internal.chip;

/** A running application, as one of the kit's two ports shows it. The log port shows only text. */
public interface Firmware {
    void trace(byte[] text);

    /** Traces an HCI packet, which starts with its H4 type. */
    default void traceHci(boolean received, byte[] packet) {}

    default void send(int opcode, byte[] payload) {}

    void crash(int pc, int lr, int sp);
}
