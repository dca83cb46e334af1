package dev.airocbridge.hci.snoop;

import java.nio.ByteBuffer;

/**
 * pcap. A file has one link type, so one with text uses that of Linux's Bluetooth monitor, whose System Note is a line
 * of text. Any other holds H4 packets behind their direction.
 */
final class Pcap implements CaptureFormat {
    static final int LINKTYPE_H4_WITH_PHDR = 201;
    private static final int LINKTYPE_LINUX_MONITOR = 254;
    /** Both link types put four bytes before the packet. */
    static final int PSEUDO_HEADER = 4;

    static final int SNAP_LENGTH = PSEUDO_HEADER + CaptureWriter.LONGEST;

    private static final int MAGIC_MICROSECONDS = 0xA1B2C3D4;
    private static final int VERSION_2_4 = 0x0002_0004;
    private static final int SYSTEM_NOTE = 12;

    private final boolean withText;

    Pcap(boolean withText) {
        this.withText = withText;
    }

    @Override
    public void header(ByteBuffer out) {
        out.putInt(MAGIC_MICROSECONDS).putInt(VERSION_2_4).putLong(0).putInt(SNAP_LENGTH);
        out.putInt(withText ? LINKTYPE_LINUX_MONITOR : LINKTYPE_H4_WITH_PHDR);
    }

    @Override
    public void packet(
            ByteBuffer out, long micros, long dropped, boolean received, byte[] bytes, int offset, int length) {
        if (withText) {
            recordHeader(out, micros, PSEUDO_HEADER + length - 1);
            out.putInt(monitorOpcode(bytes[offset], received)).put(bytes, offset + 1, length - 1);
        } else {
            recordHeader(out, micros, PSEUDO_HEADER + length);
            out.putInt(received ? 1 : 0).put(bytes, offset, length);
        }
    }

    /** The opcode stands in for the H4 type and the direction. The two bytes before it are the adapter's index, 0. */
    private static int monitorOpcode(byte type, boolean received) {
        int direction = received ? 1 : 0;
        return switch (type) {
            case 1 -> 2; // command
            case 4 -> 3; // event
            case 2 -> 4 + direction; // ACL
            case 3 -> 6 + direction; // SCO
            case 5 -> 18 + direction; // ISO
            default -> 11; // a vendor's diagnostics
        };
    }

    @Override
    public void text(ByteBuffer out, long micros, byte[] utf8) {
        if (withText) {
            recordHeader(out, micros, PSEUDO_HEADER + utf8.length + 1);
            out.putInt(SYSTEM_NOTE).put(utf8).put((byte) 0);
        }
    }

    private static void recordHeader(ByteBuffer out, long micros, int length) {
        out.putInt((int) (micros / 1_000_000)).putInt((int) (micros % 1_000_000));
        out.putInt(length).putInt(length);
    }
}
