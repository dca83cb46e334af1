package dev.airocbridge.bench.jmh;

import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.transport.H4Transport;
import dev.airocbridge.hci.transport.H5Config;
import dev.airocbridge.hci.transport.H5Transport;
import dev.airocbridge.hci.transport.PacketSink;
import dev.airocbridge.hci.transport.PacketSource;
import dev.airocbridge.hci.transport.Packets;
import dev.airocbridge.hci.transport.Transport;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One ACL packet of 256 random bytes through a transport alone; H5 has its CRC on. */
@State(Scope.Thread)
public class TransportBenchmark implements PacketSource, PacketSink {
    /** One turn of H5's sequence numbers, in two bursts. */
    static final int BATCH = 8;

    private static final byte[][] ACKS = {Bytes.parseHex("C0 20 00 00 DF C0"), Bytes.parseHex("C0 00 00 00 FF C0")};

    @Param({"H4", "H5"})
    public String kind;

    private final byte[] packet = ReceiveBenchmark.packets(0x40, 4, NumberedValues.fill(new byte[247], 0), 251, 1);
    private final byte[] slot = new byte[Packets.MAX_SIZE];
    private final byte[] buffer = new byte[16 * 1024];
    private final byte[][] bursts = new byte[2][];
    private Transport transport;
    private int waiting;
    private int published;

    @Setup
    public void setUp() {
        Counters<HciMetric> counters = new Counters<>(HciMetric.class);
        if (kind.equals("H4")) {
            transport = new H4Transport(this, this, counters);
        } else {
            transport = new H5Transport(this, this, counters, new H5Config(7, true, false), LineSettings.DEFAULT);
            decode(Bytes.parseHex("C0 00 2F 00 D0 02 7D C0 C0 00 3F 00 DB DC 04 7B 17 C0"));
        }
        for (int half = 0; half < 2; half++) {
            bursts[half] = Arrays.copyOf(buffer, sendBurst(half));
        }
    }

    private void decode(byte[] bytes) {
        transport.decode(bytes, 0, bytes.length, 0);
    }

    private int sendBurst(int half) {
        waiting = BATCH / 2;
        int length = transport.gather(buffer, 0);
        if (transport instanceof H5Transport) {
            decode(ACKS[half]);
        }
        if (waiting != 0) {
            throw new IllegalStateException("the window did not open");
        }
        return length;
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public int send() {
        return sendBurst(0) + sendBurst(1);
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void receive() {
        published = 0;
        for (byte[] burst : bursts) {
            decode(burst);
            transport.gather(buffer, 0);
        }
        if (published != BATCH) {
            throw new IllegalStateException(published + " packets arrived");
        }
    }

    @Override
    public int poll(byte[] target, int offset, long now) {
        if (waiting == 0) {
            return 0;
        }
        waiting--;
        System.arraycopy(packet, 0, target, offset, packet.length);
        return packet.length;
    }

    @Override
    public byte[] claim() {
        return slot;
    }

    @Override
    public void publish(int length, long now) {
        published++;
    }

    @Override
    public void fail(ControllerException fault) {
        throw fault;
    }
}
