package dev.airocbridge.hci.bridge;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.internal.SocketLine;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Takes a {@link Bridge}'s clients from a TCP port. A client that connects while another is being served is turned
 * away. There is no authentication: whoever reaches the port commands the chip. Any thread may close it.
 */
public final class TcpEntrance implements Bridge.Entrance, AutoCloseable {
    private static final int POLL_MILLIS = 100;

    /**
     * How long a new client waits for the last one to leave, so that one which reconnects at once is not turned away.
     */
    private static final int HANDOVER_MILLIS = 500;

    /** The system would grow it to megabytes, which hide for minutes that a client has stopped reading. */
    private static final int SEND_BUFFER = 64 << 10;

    private final ServerSocket server;
    private final BlockingQueue<Socket> arrived = new ArrayBlockingQueue<>(1);
    private final Semaphore vacancy = new Semaphore(1);

    private TcpEntrance(ServerSocket server) {
        this.server = server;
    }

    public static TcpEntrance listen(InetSocketAddress address) throws IOException {
        TcpEntrance entrance = new TcpEntrance(new ServerSocket(address.getPort(), 0, address.getAddress()));
        Thread acceptor = new Thread(entrance::admit, "airoc-bridge");
        acceptor.setDaemon(true);
        acceptor.start();
        return entrance;
    }

    /** The listening address, with the port that was chosen if 0 was asked for. */
    public InetSocketAddress address() {
        return (InetSocketAddress) server.getLocalSocketAddress();
    }

    private void admit() {
        try (server) {
            while (true) {
                Socket socket = server.accept();
                if (vacancy.tryAcquire(HANDOVER_MILLIS, TimeUnit.MILLISECONDS)) {
                    arrived.add(socket);
                } else {
                    socket.close();
                }
            }
        } catch (IOException | InterruptedException e) {
            // The port is closed now, which awaitClient reports.
        }
    }

    @Override
    public Optional<ByteChannel> awaitClient() throws IOException {
        if (server.isClosed()) {
            throw new IOException("the listening port is closed");
        }
        try {
            Socket socket = arrived.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
            return socket == null ? Optional.empty() : take(socket);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }

    /** On macOS, setting up a socket fails if its client has gone already. That is no reason to stop listening. */
    Optional<ByteChannel> take(Socket socket) {
        try {
            socket.setSendBufferSize(SEND_BUFFER);
            return Optional.of(SocketLine.of(socket, vacancy::release));
        } catch (IOException e) {
            SocketLine.closeQuietly(socket);
            vacancy.release();
            return Optional.empty();
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        Socket unserved = arrived.poll();
        if (unserved != null) {
            unserved.close();
        }
    }
}
