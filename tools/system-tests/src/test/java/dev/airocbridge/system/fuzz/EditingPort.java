package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.VirtualClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Stands between an emulated board and its host, and applies edits to what the host reads. */
final class EditingPort implements Port {
    /** Far above any session. More means that the two ends keep each other busy for ever. */
    private static final int MOST_PACKETS = 100_000;

    private final Port board;
    private final VirtualClock clock;
    private final Layer layer;
    private final Deque<Edit> edits;
    private final Runnable disconnect;
    private final List<byte[]> history = new ArrayList<>();
    private int sinceEdit;
    private int packets;

    EditingPort(Port board, VirtualClock clock, Layer layer, List<Edit> edits, Runnable disconnect) {
        this.board = board;
        this.clock = clock;
        this.layer = layer;
        this.edits = new ArrayDeque<>(edits);
        this.disconnect = disconnect;
    }

    /** How many packets of the layer have come. */
    int seen() {
        return history.size();
    }

    @Override
    public String name() {
        return "fuzzed";
    }

    @Override
    public VirtualClock timebase() {
        return clock;
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        return new Channel(board.open(settings));
    }

    private final class Channel implements ByteChannel {
        private final ByteChannel line;
        private final Splitter splitter = new Splitter(layer instanceof H5Layer, this::edit);
        private final Deque<byte[]> reads = new ArrayDeque<>();
        private Runnable listener = () -> {};
        private long stalledUntil;

        Channel(ByteChannel line) {
            this.line = line;
        }

        private void edit(byte[] packet) {
            if (++packets > MOST_PACKETS) {
                throw new AssertionError("the traffic never ends");
            }
            byte[] payload = layer.payload(packet);
            if (payload == null) {
                reads.add(packet);
                return;
            }
            history.add(packet);
            boolean dropped = false;
            while (!edits.isEmpty() && edits.element().skip() <= sinceEdit) {
                Edit edit = edits.remove();
                sinceEdit = 0;
                payload = edit.apply(payload);
                dropped |= edit.kind() == Edit.Kind.DROP;
                act(edit, packet);
            }
            sinceEdit++;
            if (!dropped) {
                reads.add(layer.wrap(packet, payload));
            }
        }

        private void act(Edit edit, byte[] packet) {
            switch (edit.kind()) {
                case INJECT -> reads.add(layer.wrap(packet, edit.data()));
                case INJECT_RAW -> reads.add(layer.wrapRaw(packet, edit.data(), edit.a()));
                case REPEAT -> {
                    for (int i = 0; i <= edit.b() % 16; i++) {
                        reads.add(history.get(history.size() - 1 - edit.a() % history.size()));
                    }
                }
                case STALL -> {
                    Duration time = Duration.ofMillis(250L * edit.a());
                    stalledUntil = clock.nanoTime() + time.toNanos();
                    clock.schedule(time, listener);
                }
                case DISCONNECT -> disconnect.run();
                default -> {}
            }
        }

        @Override
        public int read(byte[] buffer) throws IOException {
            for (int count = line.read(buffer); count > 0; count = line.read(buffer)) {
                splitter.add(buffer, count);
            }
            int count = 0;
            while (count == 0 && !reads.isEmpty() && clock.nanoTime() >= stalledUntil) {
                byte[] next = reads.remove();
                count = Math.min(next.length, buffer.length);
                System.arraycopy(next, 0, buffer, 0, count);
                if (count < next.length) {
                    reads.addFirst(Layer.tail(next, count));
                }
            }
            return count;
        }

        @Override
        public void write(byte[] buffer, int length) throws IOException {
            line.write(buffer, length);
        }

        @Override
        public boolean configure(LineSettings settings) {
            return line.configure(settings);
        }

        @Override
        public void onReadable(Runnable newListener) {
            listener = newListener;
            line.onReadable(newListener);
        }

        @Override
        public void close() {
            line.close();
        }
    }
}
