package dev.airocbridge.hci.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;

/**
 * A controller made of hex strings, on a virtual clock. It splits what the host writes into H4 packets, answers the
 * commands that it has rules for, and keeps everything for the test to look at. As it starts, it is a CYW20819 with
 * four LE buffers of 251 bytes.
 */
public final class ScriptedPort implements Port {
    public static final String LE_CONNECTED_AS_PERIPHERAL =
            "04 3E 13 01 00 40 00 01 00 06 05 04 03 02 01 28 00 00 00 F4 01 00";
    public static final String LE_CONNECTED_AS_CENTRAL =
            "04 3E 13 01 00 40 00 00 00 06 05 04 03 02 01 28 00 00 00 F4 01 00";
    public static final String LINK_TIMED_OUT = "04 05 04 00 40 00 08";

    private final VirtualClock clock;
    private final Map<Integer, Function<byte[], String>> rules = new HashMap<>();
    private final Map<Integer, Deque<String>> nextReplies = new HashMap<>();
    private final List<String> commands = new ArrayList<>();
    private final List<String> acl = new ArrayList<>();
    private final Deque<byte[]> reads = new ArrayDeque<>();
    private Runnable listener = () -> {};
    private LineSettings settings = LineSettings.DEFAULT;
    private IntPredicate adapterSpeeds = baud -> true;
    private int chipBaud = 115_200;
    private boolean unplugged;
    private boolean open;

    public ScriptedPort() {
        this(VirtualClock.create());
    }

    public ScriptedPort(VirtualClock clock) {
        this.clock = clock;
        complete(0x0C03, "");
        complete(0x0C01, "");
        complete(0x2001, "");
        complete(0x1001, "09 00 10 09 31 01 0C 22");
        complete(0x1002, "FF ".repeat(64));
        complete(0x1003, "00 00 00 00 60 00 00 00");
        complete(0x1009, "01 00 10 9A 81 20");
        complete(0x1405, "40 00 CE");
        complete(0x2002, "FB 00 04");
        complete(0x2003, "21 01 00 00 00 00 00 00");
        on(0xFC18, parameters -> {
            clock.schedule(Duration.ZERO, () -> chipBaud = Bytes.i32(parameters, 2));
            return commandComplete(0xFC18, "00");
        });
    }

    /** A Command Complete event; the return parameters start with the status. */
    public static String commandComplete(int opcode, String returnParameters) {
        int length = 3 + Bytes.parseHex(returnParameters).length;
        return String.format("04 0E %02X 01 %02X %02X %s", length, opcode & 0xFF, opcode >> 8, returnParameters);
    }

    public static String commandStatus(int opcode, int status) {
        return String.format("04 0F 04 %02X 01 %02X %02X", status, opcode & 0xFF, opcode >> 8);
    }

    /** From now on the command succeeds, with these bytes after the status. */
    public ScriptedPort complete(int opcode, String results) {
        return on(opcode, parameters -> commandComplete(opcode, "00 " + results));
    }

    /** From now on the command gets the bytes that the rule makes of its parameters; none, for silence. */
    public ScriptedPort on(int opcode, Function<byte[], String> rule) {
        rules.put(opcode, rule);
        return this;
    }

    /** The command's next uses get these bytes, before the rule applies again. */
    public ScriptedPort once(int opcode, String... replies) {
        nextReplies.computeIfAbsent(opcode, key -> new ArrayDeque<>()).addAll(List.of(replies));
        return this;
    }

    /** The chip hears nothing at any other speed. */
    public ScriptedPort chipBaud(int baud) {
        chipBaud = baud;
        return this;
    }

    public int chipBaud() {
        return chipBaud;
    }

    public ScriptedPort adapterSpeeds(IntPredicate supported) {
        adapterSpeeds = supported;
        return this;
    }

    /** Hands the host these bytes in one read, and lets it react. */
    public void receive(String hex) {
        queue(hex);
        settle();
    }

    /** Makes these bytes one read, without running the clock. */
    public void queue(String hex) {
        byte[] bytes = Bytes.parseHex(hex);
        if (bytes.length > 0) {
            reads.add(bytes);
            listener.run();
        }
    }

    /** Number Of Completed Packets for one handle. */
    public void completePackets(int handle, int count) {
        receive(String.format("04 13 05 01 %02X %02X %02X %02X", handle & 0xFF, handle >> 8, count & 0xFF, count >> 8));
    }

    /** Runs all that is due now. */
    public void settle() {
        clock.sleep(Duration.ZERO);
    }

    public void setUnplugged(boolean gone) {
        unplugged = gone;
        listener.run();
    }

    /** The commands written since the last call, as hex with their type byte, heard by the chip or not. */
    public List<String> takeCommands() {
        return take(commands);
    }

    /** The ACL packets written since the last call, as hex with their type byte. */
    public List<String> takeAcl() {
        return take(acl);
    }

    private List<String> take(List<String> packets) {
        settle();
        List<String> taken = List.copyOf(packets);
        packets.clear();
        return taken;
    }

    public boolean isOpen() {
        return open;
    }

    @Override
    public String name() {
        return "scripted";
    }

    @Override
    public VirtualClock timebase() {
        return clock;
    }

    @Override
    public ByteChannel open(LineSettings initial) {
        assertThat(open).as("the port is still open").isFalse();
        if (unplugged) {
            throw new dev.airocbridge.hci.error.ControllerException(
                    dev.airocbridge.hci.error.ControllerException.Kind.PORT_MISSING, "scripted does not exist");
        }
        settings = initial;
        open = true;
        reads.clear();
        return new Channel();
    }

    private void onCommand(byte[] packet) {
        commands.add(Bytes.hex(packet));
        if (settings.baud() != chipBaud) {
            return;
        }
        int opcode = Bytes.u16(packet, 1);
        Deque<String> scripted = nextReplies.get(opcode);
        if (scripted != null && !scripted.isEmpty()) {
            queue(scripted.remove());
        } else {
            queue(rules.getOrDefault(opcode, parameters -> commandComplete(opcode, "01"))
                    .apply(Arrays.copyOfRange(packet, 4, packet.length)));
        }
    }

    private final class Channel implements ByteChannel {
        private boolean closed;

        @Override
        public int read(byte[] buffer) throws IOException {
            if (reads.isEmpty()) {
                failIfUnplugged();
                return 0;
            }
            byte[] next = reads.remove();
            int count = Math.min(next.length, buffer.length);
            System.arraycopy(next, 0, buffer, 0, count);
            if (count < next.length) {
                reads.addFirst(Arrays.copyOfRange(next, count, next.length));
            }
            return count;
        }

        @Override
        public void write(byte[] buffer, int length) throws IOException {
            failIfUnplugged();
            int at = 0;
            while (at < length) {
                assertThat((int) buffer[at]).as("H4 packet type").isIn(1, 2);
                int size = buffer[at] == 1 ? 4 + Bytes.u8(buffer, at + 3) : 5 + Bytes.u16(buffer, at + 3);
                if (buffer[at] == 1) {
                    onCommand(Arrays.copyOfRange(buffer, at, at + size));
                } else {
                    acl.add(Bytes.hex(buffer, at, size));
                }
                at += size;
            }
            assertThat(at).as("a write ends with a whole packet").isEqualTo(length);
        }

        private void failIfUnplugged() throws IOException {
            if (unplugged) {
                throw new IOException("unplugged");
            }
        }

        @Override
        public boolean configure(LineSettings newSettings) {
            if (!adapterSpeeds.test(newSettings.baud())) {
                return false;
            }
            settings = newSettings;
            return true;
        }

        @Override
        public void onReadable(Runnable newListener) {
            listener = newListener;
        }

        @Override
        public void close() {
            if (!closed) {
                closed = true;
                open = false;
            }
        }
    }
}
