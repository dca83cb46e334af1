package dev.airocbridge.hci.transport;

/** HCI packets as they pass between the transport and the layers above: an H4 type byte, then the packet. */
public final class Packets {
    public static final int COMMAND = 0x01;
    public static final int ACL = 0x02;
    public static final int EVENT = 0x04;

    /** The size of an event's header: type, code and length. */
    public static final int EVENT_HEADER = 3;
    /** The size of an ACL packet's header: type, handle with flags, and length. */
    public static final int ACL_HEADER = 5;

    public static final int HANDLE_MASK = 0x0FFF;
    public static final int MAX_HANDLE = 0x0EFF;
    /** The most data bytes in an ACL packet: just above the largest baseband payload, 1021 bytes. */
    public static final int MAX_ACL_DATA = 1024;

    public static final int MAX_SIZE = ACL_HEADER + MAX_ACL_DATA;

    private Packets() {}
}
