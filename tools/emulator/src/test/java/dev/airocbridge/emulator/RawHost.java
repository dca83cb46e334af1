package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** A host that is nothing but H4 bytes, written out as in the specification. */
final class RawHost {
    final Board board;
    final ByteChannel channel;
    final List<String> inbox = new ArrayList<>();

    /** Returns true for packets that it has dealt with. */
    Predicate<byte[]> filter = packet -> false;

    boolean reading = true;
    boolean framed = true;
    boolean writing;
    private final VirtualClock clock;
    private final ByteBuffer input = ByteBuffer.allocate(1 << 16);
    private final byte[] buffer = new byte[2048];

    RawHost(VirtualClock clock, Board board) {
        this.clock = clock;
        this.board = board;
        this.channel = board.port().open(LineSettings.DEFAULT);
        channel.onReadable(this::read);
    }

    /** Resets the chip, unmasks all events and goes to 3 Mbaud. */
    RawHost start() {
        ok(0x0C03, "");
        ok(0x0C01, "FF FF FF FF FF FF FF 3F");
        ok(0x2001, "FF FD 03 00 00 00 00 00"); // all but LE Enhanced Connection Complete
        return switchTo(3_000_000);
    }

    RawHost switchTo(int baud) {
        ok(0xFC18, "00 00 " + le32(baud));
        return at(baud);
    }

    RawHost at(int baud) {
        channel.configure(LineSettings.DEFAULT.withBaud(baud));
        return this;
    }

    String address() {
        return Bytes.hex(board.address().toWire());
    }

    void write(String hex) {
        write(Bytes.parseHex(hex));
    }

    void write(byte[] bytes) {
        try {
            writing = true;
            channel.write(bytes, bytes.length);
            writing = false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void send(int opcode, String parameters) {
        write("01 " + le16(opcode) + " %02X ".formatted(Bytes.parseHex(parameters).length) + parameters);
    }

    /** Returns the status and the return parameters. */
    String command(int opcode, String parameters) {
        send(opcode, parameters);
        String reply = expect("04 (0E .. 01|0F 04 .. 01) " + le16(opcode));
        return reply.startsWith("04 0E") ? reply.substring(18) : reply.substring(9, 11);
    }

    String ok(int opcode, String parameters) {
        String reply = command(opcode, parameters);
        assertThat(reply).as("reply to %04X", opcode).startsWith("00");
        return reply.substring(2).strip();
    }

    /** Waits for a packet whose start matches the pattern, and takes it. */
    String expect(String pattern) {
        Predicate<String> wanted =
                java.util.regex.Pattern.compile("^" + pattern).asPredicate();
        clock.runUntil(() -> inbox.stream().anyMatch(wanted), Duration.ofSeconds(60));
        assertThat(inbox).as("waiting for %s", pattern).anyMatch(wanted);
        String packet = inbox.stream().filter(wanted).findFirst().orElseThrow();
        inbox.remove(packet);
        return packet;
    }

    void expectSilence() {
        clock.sleep(Duration.ofSeconds(1));
        assertThat(inbox).isEmpty();
    }

    /** All that arrives in that time, for a host that is not {@link #framed}. */
    byte[] listen(Duration time) {
        clock.sleep(time);
        byte[] bytes = new byte[input.position()];
        input.flip().get(bytes).clear();
        return bytes;
    }

    void read() {
        try {
            for (int count; reading && (count = channel.read(buffer)) > 0; ) {
                input.put(buffer, 0, count);
                while (framed && takePacket()) {
                    input.compact();
                }
            }
        } catch (IOException e) {
            inbox.add("lost");
        }
    }

    private boolean takePacket() {
        byte[] bytes = input.array();
        int size = bytes[0] == 2 ? 5 + Bytes.u16(bytes, 3) : 3 + Bytes.u8(bytes, 2);
        if (input.position() < size) {
            return false;
        }
        byte[] packet = new byte[size];
        input.flip().get(packet);
        if (!filter.test(packet)) {
            inbox.add(Bytes.hex(packet));
        }
        return true;
    }

    static String le16(int value) {
        return "%02X %02X".formatted(value & 0xFF, value >> 8 & 0xFF);
    }

    static String le32(long value) {
        return le16((int) value) + " " + le16((int) (value >> 16));
    }
}
