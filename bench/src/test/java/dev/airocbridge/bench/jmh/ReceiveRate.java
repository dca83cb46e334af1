package dev.airocbridge.bench.jmh;

import com.fazecast.jSerialComm.SerialPort;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.emulator.internal.line.PtyEntrance;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Blasts numbered 244-byte notifications into a pty, and prints how many a second arrive: with {@code bare} in a
 * jSerialComm read loop, with {@code stack} in a subscriber's callback, and with {@code slow} in one that stalls.
 */
public final class ReceiveRate {
    private static final int PACKET = 256;
    private static final int PER_WRITE = 16;
    private static final int WARM_UP = 500_000;
    private static final int MEASURED = 1_000_000;

    private final PtyEntrance pty = new PtyEntrance();
    private final CompletableFuture<Long> elapsed = new CompletableFuture<>();
    private volatile boolean blasting;
    private long startedAt;
    private int expected;

    private ReceiveRate() {}

    public static void main(String[] args) {
        ReceiveRate rate = new ReceiveRate();
        long holds = args[0].equals("bare") ? rate.readBare() : rate.subscribe(args[0].equals("slow"));
        System.out.printf(
                "{\"values_per_s\": %d, \"reader_holds\": %d}%n",
                MEASURED * 1_000_000_000L / rate.elapsed.join(), holds);
        Runtime.getRuntime().halt(0);
    }

    private long readBare() {
        SerialPort port = SerialPort.getCommPort(pty.device().toString());
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, 100, 0);
        port.disableRs485ModeControl(); // as the stack does, to leave BRKINT off
        port.setRs485ModeParameters(true, true, 0, 0);
        port.openPort(0);
        port.writeBytes(new byte[1], 1);
        ByteChannel master = awaitClient();
        CompletableFuture.runAsync(() -> blast(master, 0x40, 3));
        byte[] buffer = new byte[4096];
        for (long bytes = 0; !elapsed.isDone(); ) {
            bytes += port.readBytes(buffer, buffer.length);
            while (expected < bytes / PACKET) {
                count(expected);
            }
        }
        return 0;
    }

    private long subscribe(boolean slow) {
        Emulator emulator = Emulator.realTime();
        BleHost peer = BleHost.open(emulator.addBoard().port());
        peer.serve(TputService.database());
        peer.advertise(Advertising.of(TputService.NAME)).await();
        ByteChannel board = emulator.addBoard(BoardOptions.defaults()).port().open(LineSettings.DEFAULT);
        CompletableFuture<ByteChannel> master = CompletableFuture.supplyAsync(this::awaitClient);
        Thread toBoard = new Thread(() -> pump(master.join(), board, () -> !blasting));
        Thread toHost = new Thread(() -> pump(board, master.join(), () -> !blasting));
        toBoard.start();
        toHost.start();

        BleHost host = BleHost.open(Port.of(pty.device().toString()));
        Connection connection = host.connect(peer.address()).await();
        connection.client().exchangeMtu().await();
        RemoteCharacteristic source = connection
                .client()
                .discover(TputService.SERVICE, TputService.NOTIFY)
                .await();
        connection
                .client()
                .subscribe(source, value -> {
                    count(value.i32(0));
                    if (slow && expected % 200_000 == 0) {
                        stall();
                    }
                })
                .await();
        blasting = true;
        while (toHost.isAlive() || toBoard.isAlive()) {
            LockSupport.parkNanos(10_000_000);
        }
        peer.close();
        emulator.close();
        blast(master.join(), connection.handle(), source.valueHandle());
        elapsed.join();
        return host.controller().metric(HciMetric.READER_HOLDS);
    }

    /** A loop, because the reader unparks this thread with each read. */
    private static void stall() {
        long end = System.nanoTime() + 200_000_000;
        while (System.nanoTime() < end) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    private void count(int number) {
        if (number != expected) {
            elapsed.completeExceptionally(new IllegalStateException(number + " came where " + expected + " was due"));
        } else if (++expected == WARM_UP) {
            startedAt = System.nanoTime();
        } else if (expected == WARM_UP + MEASURED) {
            elapsed.complete(System.nanoTime() - startedAt);
        }
    }

    private ByteChannel awaitClient() {
        Optional<ByteChannel> client = Optional.empty();
        while (client.isEmpty()) {
            client = pty.awaitClient();
        }
        return client.get();
    }

    private static void pump(ByteChannel from, ByteChannel to, BooleanSupplier goOn) {
        byte[] buffer = new byte[4096];
        try {
            while (goOn.getAsBoolean()) {
                to.write(buffer, from.read(buffer));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void blast(ByteChannel master, int linkHandle, int valueHandle) {
        byte[] pdu = new ByteWriter().u8(0x1B).u16(valueHandle).zeros(244).toArray();
        byte[] bytes = ReceiveBenchmark.packets(linkHandle, 4, pdu, 251, PER_WRITE);
        try {
            for (int number = 0; number < WARM_UP + MEASURED; ) {
                for (int at = 0; at < bytes.length; at += PACKET) {
                    Bytes.put32(bytes, at + 12, number++);
                }
                master.write(bytes, bytes.length);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
