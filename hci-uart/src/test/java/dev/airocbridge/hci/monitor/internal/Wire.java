package dev.airocbridge.hci.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A decoder that is fed by hand, and the bytes to feed it. */
final class Wire {
    final List<MonitorEvent> events = new ArrayList<>();
    final List<String> captured = new ArrayList<>();
    private final Capture capture = (received, bytes, offset, length) ->
            captured.add((received ? "< " : "> ") + Bytes.hex(bytes, offset, length));
    private final EventDecoder decoder = new EventDecoder(0, capture, events::add);
    private long now;

    static byte[] text(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return new ByteWriter().u8(0x19).u16(2).u16(bytes.length).bytes(bytes).toArray();
    }

    static byte[] join(byte[]... parts) {
        ByteWriter all = new ByteWriter();
        Arrays.stream(parts).forEach(all::bytes);
        return all.toArray();
    }

    Wire hex(String hex) {
        return bytes(Bytes.parseHex(hex));
    }

    Wire plain(String text) {
        return bytes(text.getBytes(UTF_8));
    }

    Wire bytes(byte[] bytes) {
        return inPieces(bytes, bytes.length);
    }

    Wire inPieces(byte[] bytes, int size) {
        for (int at = 0; at < bytes.length; at += size) {
            byte[] piece = Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + size));
            decoder.accept(piece, piece.length, now);
        }
        return this;
    }

    Wire pause(int millis) {
        now += millis * 1_000_000L;
        decoder.accept(new byte[0], 0, now);
        return this;
    }

    Wire finish() {
        decoder.finish();
        return this;
    }

    <T> List<T> all(Class<T> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }

    List<String> lines() {
        return all(MonitorEvent.Line.class).stream()
                .map(MonitorEvent.Line::text)
                .toList();
    }
}
