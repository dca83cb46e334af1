package dev.airocbridge.bench.jmh;

import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One value from the port's read to the user's callback, all on one thread. */
@State(Scope.Thread)
public class ReceiveBenchmark {
    static final int BATCH = 120;

    private static final int VALUES_PER_PACKED_PDU = 20;
    private static final int MPS = 247;

    /** What arrives. */
    public enum Path {
        NOTIFY_244,
        /** In ACL packets of 27 bytes. */
        REASSEMBLED_244,
        PACKED_8,
        WRITE_COMMAND_244,
        EATT_240,
        /** To a listener. It is as long as {@link #NOTIFY_244}, so their ratio is that of the cost of a byte. */
        SDU_244,
        /** Left in the channel, and then copied out by {@code receive}. */
        SDU_READ_244,
        SDU_SEGMENTED_512
    }

    @Param
    public Path path;

    private final byte[] buffer = new byte[MPS];
    private Station station;
    private L2capChannel unread;
    private byte[] stream;
    private int size;
    private long expectedBytes;

    @Setup
    public void setUp() {
        station = new Station(1, Station.Extra.of(path), false);
        size = Integer.parseInt(path.name().replaceFirst(".*_", ""));
        ByteWriter pdu = new ByteWriter();
        int values = path == Path.PACKED_8 ? VALUES_PER_PACKED_PDU : 1;
        switch (path) {
            case PACKED_8 -> {
                pdu.u8(0x23);
                for (int i = 0; i < values; i++) {
                    pdu.u16(station.notifyHandle).u16(size).zeros(size);
                }
            }
            case WRITE_COMMAND_244 -> pdu.u8(0x52).u16(station.writeHandle).zeros(size);
            case EATT_240 ->
                pdu.u16(3 + size).u8(0x1B).u16(station.notifyHandle).zeros(size);
            case SDU_244, SDU_READ_244, SDU_SEGMENTED_512 -> pdu.u16(size).zeros(size);
            default -> pdu.u8(0x1B).u16(station.notifyHandle).zeros(size);
        }
        Connection connection = station.connections.get(0);
        if (path == Path.SDU_READ_244) {
            unread = connection.channels().get(0);
        } else {
            connection.channels().forEach(channel -> channel.onSdu(sdu -> station.bytesReceived += sdu.length()));
        }
        byte[] whole = pdu.toArray();
        ByteWriter frames = new ByteWriter();
        for (int at = 0; at < whole.length; at += MPS) {
            frames.bytes(packets(
                    connection.handle(),
                    Station.Extra.of(path) == Station.Extra.NONE ? 0x04 : 0x40,
                    Arrays.copyOfRange(whole, at, Math.min(whole.length, at + MPS)),
                    path == Path.REASSEMBLED_244 ? 27 : 251,
                    1));
        }
        ByteWriter batch = new ByteWriter();
        for (int i = 0; i < BATCH / values; i++) {
            batch.bytes(frames.toArray());
        }
        stream = batch.toArray();
    }

    /** H4 bytes for so many L2CAP frames. */
    static byte[] packets(int handle, int cid, byte[] payload, int fragmentSize, int count) {
        byte[] frame =
                new ByteWriter().u16(payload.length).u16(cid).bytes(payload).toArray();
        ByteWriter stream = new ByteWriter();
        for (int i = 0; i < count; i++) {
            for (int at = 0; at < frame.length; at += fragmentSize) {
                int length = Math.min(fragmentSize, frame.length - at);
                stream.u8(2)
                        .u16(handle | (at == 0 ? 0x2000 : 0x1000))
                        .u16(length)
                        .bytes(frame, at, length);
            }
        }
        return stream.toArray();
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void receive() {
        station.port.play(stream);
        station.run();
        for (int i = 0; unread != null && i < BATCH; i++) {
            station.bytesReceived += unread.receive(buffer, Duration.ZERO);
        }
        expectedBytes += (long) BATCH * size;
    }

    @TearDown
    public void checkThatAllArrived() {
        if (station.bytesReceived != expectedBytes) {
            throw new IllegalStateException(
                    path + ": " + station.bytesReceived + " of " + expectedBytes + " bytes arrived");
        }
    }
}
