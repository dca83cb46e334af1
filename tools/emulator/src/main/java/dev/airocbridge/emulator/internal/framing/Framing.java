package dev.airocbridge.emulator.internal.framing;

import dev.airocbridge.emulator.internal.line.Receiver;

/** The chip's side of an HCI transport. Packets in both directions start with their H4 type byte. */
public interface Framing extends Receiver {
    int COMMAND = 1;
    int ACL = 2;
    int SCO = 3;
    int EVENT = 4;
    int ISO = 5;

    /** Sends a packet with this serial number. The array is kept, so the caller must not change it. */
    void send(byte[] packet, long number);

    /** Runs the task once the packets sent so far no longer need the line as it is now. */
    void afterSent(Runnable task);

    boolean isCongested();
}
