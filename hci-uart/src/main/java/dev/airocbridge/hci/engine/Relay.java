package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.transport.PacketSource;

/** Another host, which does its own command and ACL flow control. While it is set, the engine only carries packets. */
public interface Relay extends PacketSource {
    /** A packet from the controller, borrowed for the call. Stack thread; blocking here holds the controller back. */
    void onPacket(byte[] packet, int length);
}
