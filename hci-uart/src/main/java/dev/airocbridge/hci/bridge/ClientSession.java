package dev.airocbridge.hci.bridge;

import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.engine.Relay;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.transport.Packets;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Spool;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Carries one client's H4 packets to and from an engine. */
final class ClientSession implements Relay {
    private static final int QUEUED_PACKETS = 64;
    private static final int COMMAND_HEADER = 4;
    private static final int POLL_MILLIS = 100;

    /** A client that takes nothing for this long, while packets wait for it, is dropped. */
    private static final Duration STALL = Duration.ofSeconds(5);

    private static final Duration LAST_WAIT = Duration.ofMillis(200);

    /** More than 4 Mbaud bring in that time, so a client that has stopped never makes the stack wait. */
    private static final int BACKLOG = 2 << 20;

    /**
     * The status with which the bridge itself answers these commands, since the speed and the firmware are not the
     * client's to change. A client that believes it changed the speed loses nothing.
     */
    private static final Map<Integer, Integer> ANSWERED_HERE = Map.of(
            0xFC18,
            HciStatus.SUCCESS, // Update Baud Rate
            0xFC45,
            HciStatus.SUCCESS, // Write UART Clock Setting
            VendorCommands.ENTER_DOWNLOAD_MODE,
            HciStatus.COMMAND_DISALLOWED,
            0xFC2E,
            HciStatus.COMMAND_DISALLOWED, // Download Minidriver
            0xFC4E,
            HciStatus.COMMAND_DISALLOWED); // Launch RAM

    private final HciEngine engine;
    private final ByteChannel client;
    private final BlockingQueue<byte[]> toController = new ArrayBlockingQueue<>(QUEUED_PACKETS);
    private final Spool toClient = new Spool(BACKLOG, Duration.ZERO);
    private volatile @Nullable String end;
    private boolean downloadRefused;

    ClientSession(HciEngine engine, ByteChannel client) {
        this.engine = engine;
        this.client = client;
    }

    /** Reads from the client until it leaves or the engine fails, and says why. */
    String run() {
        byte[] input = new byte[4096];
        byte[] pending = new byte[input.length + Packets.MAX_SIZE];
        int filled = 0;
        toClient.start("airoc-bridge-out", ClientStream::new, failure -> stop("the client left"));
        try (toClient) {
            while (isLive()) {
                int count = client.read(input);
                System.arraycopy(input, 0, pending, filled, count);
                int used = forwardWholePackets(pending, filled + count);
                filled += count - used;
                System.arraycopy(pending, used, pending, 0, filled);
            }
            toClient.drain(LAST_WAIT, LAST_WAIT); // the controller's last events may say why it was lost
        } catch (IOException e) {
            stop("the client left");
        }
        return String.valueOf(end);
    }

    private boolean isLive() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted");
        }
        if (engine.fault().isPresent()) {
            stop("the controller was lost");
        } else if (toClient.isStalled(STALL)) {
            stop(stoppedReading());
        }
        return end == null;
    }

    private void stop(String why) {
        if (end == null) {
            end = why;
        }
    }

    private int forwardWholePackets(byte[] bytes, int length) {
        int at = 0;
        while (at < length && end == null) {
            boolean command = bytes[at] == Packets.COMMAND;
            if (!command && bytes[at] != Packets.ACL) {
                stop("the client sent " + Bytes.hex(bytes, at, 1) + " where an H4 command or ACL packet must start");
            } else if (length - at < (command ? COMMAND_HEADER : Packets.ACL_HEADER)) {
                break;
            } else {
                int size = command
                        ? COMMAND_HEADER + Bytes.u8(bytes, at + 3)
                        : Packets.ACL_HEADER + Bytes.u16(bytes, at + 3);
                if (size > Packets.MAX_SIZE) {
                    stop("the client sent an ACL packet of more than " + Packets.MAX_ACL_DATA + " bytes");
                } else if (size > length - at) {
                    break;
                } else {
                    forward(Arrays.copyOfRange(bytes, at, at + size));
                    at += size;
                }
            }
        }
        return end == null ? at : length;
    }

    private void forward(byte[] packet) {
        int opcode = Bytes.u16(packet, 1);
        Integer status = packet[0] == Packets.COMMAND ? statusGivenHere(opcode) : null;
        if (status != null) {
            byte[] reply = new ByteWriter()
                    .u8(Packets.EVENT)
                    .u8(Event.COMMAND_COMPLETE)
                    .u8(4)
                    .u8(1)
                    .u16(opcode)
                    .u8(status)
                    .toArray();
            onPacket(reply, reply.length);
            return;
        }
        try {
            boolean queued = false;
            while (!queued && isLive()) {
                queued = toController.offer(packet, POLL_MILLIS, TimeUnit.MILLISECONDS);
            }
            engine.kick();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * The status with which the bridge answers this command, or null to forward it. Write RAM is refused after a
     * refused download, as some downloaders go on and would overwrite the running patch.
     */
    private @Nullable Integer statusGivenHere(int opcode) {
        downloadRefused |= opcode == Opcode.DOWNLOAD_MINIDRIVER.code() || opcode == VendorCommands.ENTER_DOWNLOAD_MODE;
        if (downloadRefused && opcode == Opcode.WRITE_RAM.code()) {
            return HciStatus.COMMAND_DISALLOWED;
        }
        return ANSWERED_HERE.get(opcode);
    }

    @Override
    public int poll(byte[] target, int offset, long now) {
        byte[] packet = toController.poll();
        if (packet == null) {
            return 0;
        }
        System.arraycopy(packet, 0, target, offset, packet.length);
        return packet.length;
    }

    /** A client that reads, but too slowly, holds the controller back: its host could not bear a missing packet. */
    @Override
    public synchronized void onPacket(byte[] packet, int length) {
        if (end == null && !(toClient.awaitRoom(length, STALL) && toClient.offer(packet, 0, length))) {
            stop(toClient.failure().isPresent() ? "the client left" : stoppedReading());
        }
    }

    private String stoppedReading() {
        return "the client has read nothing for " + STALL.toSeconds() + " s, and is dropped with " + toClient.backlog()
                + " bytes unsent";
    }

    /** A channel writes only from the start of an array. */
    private final class ClientStream extends OutputStream {
        private final byte[] chunk = new byte[Spool.CHUNK];

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            System.arraycopy(bytes, offset, chunk, 0, length);
            client.write(chunk, length);
        }
    }
}
