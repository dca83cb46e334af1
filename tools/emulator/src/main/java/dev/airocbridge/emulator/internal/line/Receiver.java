package dev.airocbridge.emulator.internal.line;

/** What listens to the chip's UART. */
public interface Receiver {
    /** A chip that is off or restarting. */
    Receiver DEAF = (bytes, offset, length) -> {};

    void receive(byte[] bytes, int offset, int length);

    /** Bytes have come that the UART could not read, as at a wrong rate. */
    default void garbled() {}

    /** How many of these bytes, one at least, can arrive before anything has to happen. It changes no state. */
    default int span(byte[] bytes, int offset, int length) {
        return length;
    }
}
