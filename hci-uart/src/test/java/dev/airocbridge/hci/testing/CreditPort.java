package dev.airocbridge.hci.testing;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/**
 * A controller for real threads, which counts its buffers exactly and completes packets in random batches. A read waits
 * without a timeout, so that no poll hides a lost wake-up.
 */
public final class CreditPort implements Port, ByteChannel {
    public static final int BUFFERS = 4;

    private static final int DISCONNECT = 0x0406;
    private static final Map<Integer, String> RESULTS = Map.of(
            0x1001, "09 00 10 09 31 01 0C 22",
            0x1002, "FF ".repeat(64),
            0x1003, "00 00 00 00 60 00 00 00",
            0x1009, "01 00 10 9A 81 20",
            0x1405, "40 00 CE",
            0x2002, "FB 00 0" + BUFFERS,
            0x2003, "01 00 00 00 00 00 00 00");

    private final List<Throwable> breaches = new CopyOnWriteArrayList<>();
    private final Queue<byte[]> events = new ArrayDeque<>();
    private final Map<Integer, Link> links = new HashMap<>();
    private final Random random = new Random(1);
    private int nextHandle;
    private boolean holding;
    private boolean gone;

    private static final class Link {
        Consumer<byte[]> receiver;
        int held;
    }

    /** Announces a link as peripheral, and returns its handle. The receiver gets the data of each of its packets. */
    public synchronized int connect(Consumer<byte[]> receiver) {
        do {
            nextHandle = (nextHandle + 1) % 0x0F00;
        } while (links.containsKey(nextHandle));
        Link link = new Link();
        link.receiver = receiver;
        links.put(nextHandle, link);
        byte[] event = Bytes.parseHex(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        Bytes.put16(event, 5, nextHandle);
        Bytes.put16(event, 9, nextHandle); // an address of its own
        announce(event);
        // The features of the peer show the host that the link is established.
        byte[] features = Bytes.parseHex("04 3E 0C 04 00 40 00 01 00 00 00 00 00 00 00");
        Bytes.put16(features, 5, nextHandle);
        announce(features);
        return nextHandle;
    }

    /** Frees the link's buffers without reporting them. */
    public synchronized void disconnect(int handle) {
        if (links.remove(handle) != null) {
            byte[] event = Bytes.parseHex(ScriptedPort.LINK_TIMED_OUT);
            Bytes.put16(event, 4, handle);
            announce(event);
        }
    }

    /** While this is on, no packet is completed. */
    public synchronized void hold(boolean on) {
        holding = on;
        notifyAll();
    }

    public synchronized int buffersInUse() {
        return links.values().stream().mapToInt(link -> link.held).sum();
    }

    /** Overruns of the buffers, and what receivers threw. */
    public List<Throwable> breaches() {
        return breaches;
    }

    private void announce(byte[] event) {
        events.add(event);
        notifyAll();
    }

    @Override
    public synchronized int read(byte[] buffer) throws IOException {
        while (!gone && events.isEmpty() && !completeSome()) {
            try {
                wait();
            } catch (InterruptedException e) {
                throw new IOException(e);
            }
        }
        if (gone) {
            throw new IOException("unplugged");
        }
        byte[] event = events.remove();
        System.arraycopy(event, 0, buffer, 0, event.length);
        return event.length;
    }

    private boolean completeSome() {
        links.forEach((handle, link) -> {
            if (link.held > 0 && !holding) {
                int count = 1 + random.nextInt(link.held);
                link.held -= count;
                events.add(new ByteWriter()
                        .bytes(Bytes.parseHex("04 13 05 01"))
                        .u16(handle)
                        .u16(count)
                        .toArray());
            }
        });
        return !events.isEmpty();
    }

    @Override
    public synchronized void write(byte[] buffer, int length) {
        for (int at = 0; at < length; ) {
            boolean command = buffer[at] == 1;
            int end = at + (command ? 4 + Bytes.u8(buffer, at + 3) : 5 + Bytes.u16(buffer, at + 3));
            if (command) {
                onCommand(Bytes.u16(buffer, at + 1), Bytes.u16(buffer, at + 4));
            } else {
                onData(links.get(Bytes.u16(buffer, at + 1) & 0x0FFF), Arrays.copyOfRange(buffer, at + 5, end));
            }
            at = end;
        }
        notifyAll();
    }

    private void onCommand(int opcode, int firstWord) {
        if (opcode == DISCONNECT) {
            announce(Bytes.parseHex(ScriptedPort.commandStatus(opcode, 0)));
            disconnect(firstWord);
        } else {
            announce(Bytes.parseHex(ScriptedPort.commandComplete(opcode, "00 " + RESULTS.getOrDefault(opcode, ""))));
        }
    }

    private void onData(Link link, byte[] data) {
        if (link == null) {
            return; // it crossed the disconnection
        }
        link.held++;
        try {
            if (buffersInUse() > BUFFERS) {
                throw new AssertionError("the host spent a credit that it did not have");
            }
            link.receiver.accept(data);
        } catch (RuntimeException | AssertionError e) {
            breaches.add(e);
        }
    }

    @Override
    public String name() {
        return "credits";
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        return this;
    }

    @Override
    public boolean configure(LineSettings settings) {
        return true;
    }

    /** Also stands for pulling the plug. */
    @Override
    public synchronized void close() {
        gone = true;
        notifyAll();
    }
}
