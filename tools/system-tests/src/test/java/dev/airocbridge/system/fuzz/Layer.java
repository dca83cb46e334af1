package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** The part of a controller's output that a target changes. The layers below are put right, so the change gets through. */
interface Layer {
    int ACL = 2;
    int EVENT = 4;

    /** The part to change, or null to let the packet pass. */
    byte[] payload(byte[] packet);

    /** A packet like the model, around another payload. */
    byte[] wrap(byte[] model, byte[] payload);

    /** The same, one layer down. */
    default byte[] wrapRaw(byte[] model, byte[] bytes, int flags) {
        return bytes;
    }

    /** Whole H4 packets, with nothing put right. */
    static Layer h4() {
        return new Layer() {
            @Override
            public byte[] payload(byte[] packet) {
                return packet;
            }

            @Override
            public byte[] wrap(byte[] model, byte[] payload) {
                return payload;
            }
        };
    }

    /** An event's code and parameters. */
    static Layer events() {
        return new Layer() {
            @Override
            public byte[] payload(byte[] packet) {
                return packet[0] != EVENT
                        ? null
                        : new ByteWriter()
                                .u8(packet[1] & 0xFF)
                                .bytes(tail(packet, 3))
                                .toArray();
            }

            @Override
            public byte[] wrap(byte[] model, byte[] payload) {
                return payload.length == 0 ? payload : event(payload[0] & 0xFF, tail(payload, 1));
            }

            @Override
            public byte[] wrapRaw(byte[] model, byte[] bytes, int flags) {
                return event(0x3E, bytes);
            }
        };
    }

    /** The data of an LE Advertising Report. */
    static Layer advertisingData() {
        return new Layer() {
            private static final int LENGTH_AT = 13;

            @Override
            public byte[] payload(byte[] packet) {
                boolean report = packet.length > LENGTH_AT + 1 && packet[0] == EVENT && Bytes.u8(packet, 1) == 0x3E;
                return report && packet[3] == 2 ? Arrays.copyOfRange(packet, LENGTH_AT + 1, packet.length - 1) : null;
            }

            @Override
            public byte[] wrap(byte[] model, byte[] payload) {
                byte[] data = head(payload, 243);
                ByteWriter report = new ByteWriter().bytes(model, 3, LENGTH_AT - 3);
                return event(0x3E, report.u8(data.length).bytes(data).u8(0xCE).toArray());
            }

            @Override
            public byte[] wrapRaw(byte[] model, byte[] bytes, int flags) {
                return event(0x3E, new ByteWriter().u8(2).bytes(bytes).toArray());
            }
        };
    }

    /** The payload of an L2CAP frame on these channels. Raw bytes are an ACL fragment, first or not. */
    static Layer frames(IntPredicate channels) {
        return new Layer() {
            @Override
            public byte[] payload(byte[] packet) {
                return packet[0] == ACL && channels.test(Bytes.u16(packet, 7)) ? tail(packet, 9) : null;
            }

            @Override
            public byte[] wrap(byte[] model, byte[] payload) {
                byte[] frame = new ByteWriter()
                        .u16(payload.length)
                        .bytes(model, 7, 2)
                        .bytes(payload)
                        .toArray();
                ByteWriter fragments = new ByteWriter();
                for (int at = 0; at < frame.length; at += 251) {
                    fragments.bytes(wrapRaw(model, head(tail(frame, at), 251), at == 0 ? 2 : 1));
                }
                return fragments.toArray();
            }

            @Override
            public byte[] wrapRaw(byte[] model, byte[] bytes, int flags) {
                return new ByteWriter()
                        .u8(ACL)
                        .u16(Bytes.u16(model, 1) & 0x0FFF | (flags & 3) << 12)
                        .u16(bytes.length)
                        .bytes(bytes)
                        .toArray();
            }
        };
    }

    private static byte[] event(int code, byte[] parameters) {
        byte[] kept = head(parameters, 255);
        return new ByteWriter().u8(EVENT).u8(code).u8(kept.length).bytes(kept).toArray();
    }

    static byte[] head(byte[] bytes, int most) {
        return Arrays.copyOf(bytes, Math.min(most, bytes.length));
    }

    static byte[] tail(byte[] bytes, int from) {
        return Arrays.copyOfRange(bytes, Math.min(from, bytes.length), bytes.length);
    }
}
