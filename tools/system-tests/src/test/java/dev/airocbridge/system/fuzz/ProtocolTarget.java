package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/**
 * A layer of the running stack.
 *
 * @param variants first bytes that lead to different traffic
 * @param forced flags that every input gets
 * @param barred flags that no input gets
 * @param words packets of the layer in hex, with commas between, that the other host would never send
 */
record ProtocolTarget(Layer layer, Consumer<Workloads> workload, int[] variants, int forced, int barred, String words)
        implements Target {
    private static final int HINTS_PER_VARIANT = 3;

    @Override
    public List<byte[]> seeds() {
        return Arrays.stream(variants)
                .mapToObj(variant -> new byte[] {(byte) variant})
                .toList();
    }

    @Override
    public boolean run(byte[] input) {
        byte[] adjusted = Arrays.copyOf(input, Math.max(1, input.length));
        adjusted[0] = (byte) (adjusted[0] & ~barred | forced);
        Session.Outcome outcome = Session.run(
                adjusted, forced & Session.EXTENDED, layer, session -> workload.accept(new Workloads(session)));
        return outcome.packetsSeen() > 0 && outcome.failures().isEmpty();
    }

    @Override
    public List<byte[]> hints() {
        List<byte[]> packets = Arrays.stream(words.split(","))
                .map(String::strip)
                .map(Bytes::parseHex)
                .toList();
        Random random = new Random(1);
        List<byte[]> hints = new ArrayList<>();
        for (int i = 0; i < HINTS_PER_VARIANT * variants.length; i++) {
            ByteWriter hint = new ByteWriter().u8(variants[i % variants.length]);
            int skip = random.nextInt(layer instanceof H5Layer || packets.size() > 20 ? 40 : 4);
            for (int edits = i < variants.length ? packets.size() : 4; edits > 0; edits--) {
                Edit.Kind kind = i < variants.length
                        ? Edit.Kind.INJECT
                        : Edit.Kind.values()[random.nextInt(Edit.Kind.values().length)];
                byte[] packet = packets.get(random.nextInt(packets.size()));
                new Edit(skip, kind, random.nextInt(16), random.nextInt(256), packet).writeTo(hint);
                skip = random.nextInt(i < variants.length ? 2 : 8);
            }
            hints.add(hint.toArray());
        }
        return hints;
    }
}
