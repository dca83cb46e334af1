package dev.airocbridge.hci.snoop;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/**
 * pcapng. Interface 0 has the H4 packets. Interface 1 has the text, as exported PDUs that name Wireshark's syslog
 * dissector, which shows a line in the packet list. Each line is also its record's comment.
 *
 * <p>Wireshark takes a live capture only in the machine's own byte order. A packet's own headers stay big-endian.
 */
final class Pcapng implements CaptureFormat {
    private static final int SECTION_HEADER = 0x0A0D0D0A;
    private static final int INTERFACE_DESCRIPTION = 1;
    private static final int ENHANCED_PACKET = 6;
    private static final int BYTE_ORDER_MAGIC = 0x1A2B3C4D;
    private static final short MAJOR_VERSION = 1;
    private static final short MINOR_VERSION = 0;
    private static final long UNKNOWN_LENGTH = -1;
    private static final int LINKTYPE_UPPER_PDU = 252;
    private static final int OPT_COMMENT = 1;
    private static final int IF_NAME = 2;

    /** Tag 12 with the dissector's name in 8 bytes, and the end of the tags. */
    private static final byte[] AS_SYSLOG = ascii("\0\14\0\10syslog\0\0\0\0\0\0");

    private final boolean withText;

    Pcapng(boolean withText) {
        this.withText = withText;
    }

    @Override
    public void header(ByteBuffer out) {
        int start = beginBlock(out, SECTION_HEADER);
        out.putInt(BYTE_ORDER_MAGIC)
                .putShort(MAJOR_VERSION)
                .putShort(MINOR_VERSION)
                .putLong(UNKNOWN_LENGTH);
        endBlock(out, start);
        describeInterface(out, Pcap.LINKTYPE_H4_WITH_PHDR, "hci");
        if (withText) {
            describeInterface(out, LINKTYPE_UPPER_PDU, "text");
        }
    }

    private static void describeInterface(ByteBuffer out, int linkType, String name) {
        int start = beginBlock(out, INTERFACE_DESCRIPTION);
        out.putShort((short) linkType).putShort((short) 0).putInt(Pcap.SNAP_LENGTH);
        onlyOption(out, IF_NAME, ascii(name));
        endBlock(out, start);
    }

    @Override
    public void packet(
            ByteBuffer out, long micros, long dropped, boolean received, byte[] bytes, int offset, int length) {
        int start = beginPacket(out, 0, micros, Pcap.PSEUDO_HEADER + length);
        out.put((byte) 0).putShort((short) 0).put((byte) (received ? 1 : 0)).put(bytes, offset, length);
        endBlock(out, start);
    }

    @Override
    public void text(ByteBuffer out, long micros, byte[] utf8) {
        if (withText && utf8.length > 0) {
            int start = beginPacket(out, 1, micros, AS_SYSLOG.length + utf8.length);
            pad(out.put(AS_SYSLOG).put(utf8));
            onlyOption(out, OPT_COMMENT, utf8);
            endBlock(out, start);
        }
    }

    private static int beginPacket(ByteBuffer out, int interfaceId, long micros, int length) {
        int start = beginBlock(out, ENHANCED_PACKET);
        out.putInt(interfaceId)
                .putInt((int) (micros >>> 32))
                .putInt((int) micros)
                .putInt(length)
                .putInt(length);
        return start;
    }

    private static void onlyOption(ByteBuffer out, int code, byte[] value) {
        pad(out.putShort((short) code).putShort((short) value.length).put(value));
        out.putInt(0); // the end of the options
    }

    private static int beginBlock(ByteBuffer out, int type) {
        int start = out.position();
        out.order(ByteOrder.nativeOrder()).putInt(type).putInt(0);
        return start;
    }

    private static void endBlock(ByteBuffer out, int start) {
        pad(out);
        int length = out.position() + Integer.BYTES - start;
        out.putInt(length).putInt(start + Integer.BYTES, length);
    }

    private static void pad(ByteBuffer out) {
        while (out.position() % Integer.BYTES != 0) {
            out.put((byte) 0);
        }
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
