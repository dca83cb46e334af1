package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.Value;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import java.io.PrintWriter;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** Shows what clients do. It prints on its own thread, so that a slow terminal cannot hold the stack up. */
final class ServeLog implements AutoCloseable {
    private static final int BACKLOG = 1000;

    private final ServedDatabase served;
    private final PrintWriter err;
    private final AtomicLong connections = new AtomicLong();
    private final AtomicLong writes = new AtomicLong();
    private final AtomicLong skipped = new AtomicLong();
    private final ExecutorService printer = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(BACKLOG),
            task -> {
                Thread thread = new Thread(task, "airoc-serve-log");
                thread.setDaemon(true);
                return thread;
            },
            (task, executor) -> skipped.incrementAndGet());

    ServeLog(BleHost host, ServedDatabase served, PrintWriter err) {
        this.served = served;
        this.err = err;
        host.onConnection(this::connected);
        served.onWritten(this::written);
        served.onSubscription(this::subscribed);
    }

    long connections() {
        return connections.get();
    }

    long writes() {
        return writes.get();
    }

    private void add(String line) {
        printer.execute(() -> {
            err.println(Text.printable(line));
            long missed = skipped.getAndSet(0);
            if (missed > 0) {
                err.println("(" + missed + " events came too fast to be shown)");
            }
        });
    }

    private void connected(Connection connection) {
        connections.incrementAndGet();
        add(connection.peerIdentity() + " connected");
        AtomicReference<SecurityLevel> shown = new AtomicReference<>(SecurityLevel.NONE);
        connection.onSecurityChange(level -> {
            if (!level.equals(shown.getAndSet(level))) { // bonding is announced too, at the same level
                add(connection.peerIdentity() + " is now " + level);
            }
        });
        connection.onBearer(bearer -> add(connection.peerIdentity() + " opened an EATT bearer, MTU " + bearer.mtu()));
        connection.closed().thenAccept(end -> add(connection.peerIdentity() + " disconnected: " + end));
    }

    private void written(GattServer client, Value value) {
        Attribute attribute = served.database().attribute(value.handle());
        if (!attribute.isStackOwned()) {
            writes.incrementAndGet();
            add(client.peerIdentity() + " wrote " + describe(attribute) + ": "
                    + DatabaseListing.value(value.toByteArray()));
        }
    }

    private void subscribed(Subscription subscription) {
        add(subscription.client().peerIdentity()
                + (subscription.isActive() ? " subscribed to " : " unsubscribed from ")
                + describe(subscription.characteristic().attribute()));
    }

    private static String describe(Attribute attribute) {
        return String.format("0x%04X, %s", attribute.handle(), DatabaseListing.describe(attribute));
    }

    @Override
    public void close() {
        printer.shutdown();
        try {
            printer.awaitTermination(200, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
