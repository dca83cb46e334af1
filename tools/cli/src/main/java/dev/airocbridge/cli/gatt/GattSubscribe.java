package dev.airocbridge.cli.gatt;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.Value;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.event.JsonLines;
import dev.airocbridge.cli.event.JsonLinesMixin;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteSubscription;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.UuidNames;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc gatt subscribe}. */
@Command(
        name = "subscribe",
        description = "Print notifications and indications as they arrive.",
        footer = {
            "%nEach line has the seconds since the start, the handle and the value in hex. Without --handle or",
            "--uuid it subscribes to every characteristic that allows it. Ctrl-C ends it.",
            "%nExamples:",
            "  airoc gatt subscribe --port /dev/ttyUSB0 --peer Thermometer",
            "  airoc gatt subscribe --port COM5 --peer Thermometer --uuid 2a19 --count 10 --seconds 60 --json"
        })
final class GattSubscribe extends GattJob {
    private static final int BACKLOG = 16_384;
    private static final long POLL_MILLIS = 50;
    private static final Duration STALL = Duration.ofSeconds(5);
    private static final Duration UNSUBSCRIBE_TIME = Duration.ofMillis(500);

    @Mixin
    private AttributeMixin attribute;

    @Option(names = "--indicate", description = "Ask for indications where notifications are possible too.")
    private boolean indicate;

    @Option(names = "--count", paramLabel = "N", description = "End after so many values. Fewer is a failure.")
    private @Nullable Integer count;

    @Option(names = "--seconds", paramLabel = "N", description = "End after so long.")
    private @Nullable Double seconds;

    @Option(names = "--text", description = "Print values as UTF-8 text, with control characters escaped.")
    private boolean text;

    @Mixin
    private JsonLinesMixin lines;

    private final BlockingQueue<Arrival> arrivals = new ArrayBlockingQueue<>(BACKLOG);
    private final List<Pending<RemoteSubscription>> asked = new ArrayList<>();
    private final List<RemoteSubscription> active = new ArrayList<>();
    private final AtomicLong dropped = new AtomicLong();
    private volatile boolean stopped;
    private boolean dropping;
    private long start;
    private long shown;

    private static final class Arrival {
        final long nanoTime = System.nanoTime();
        final Address peer;
        final int handle;
        final byte[] bytes;

        Arrival(Address peer, Value value) {
            this.peer = peer;
            handle = value.handle();
            bytes = value.toByteArray();
        }
    }

    @Override
    void checkInput() {
        attribute.check(false);
        Require.that(count == null || count > 0, "--count must be at least 1");
        limitNanos();
        lines.log();
    }

    private long limitNanos() {
        return seconds == null
                ? Long.MAX_VALUE
                : Seconds.of("--seconds", seconds).toNanos();
    }

    @Override
    int use(Connection connection) {
        List<RemoteCharacteristic> targets = targets(discover(connection));
        start = System.nanoTime();
        Consumer<Value> listener = value -> onValue(new Arrival(connection.peerIdentity(), value));
        for (RemoteCharacteristic target : targets) {
            asked.add(
                    indicate && (attribute.namesOne() || target.has(Property.INDICATE))
                            ? connection.client().subscribe(target, ClientConfiguration.INDICATION, listener)
                            : connection.client().subscribe(target, listener));
        }
        lines.log().add(Events.connected(connection));
        if (json) {
            out().println("{\"values\": [");
        }
        try {
            printUntilDone(connection);
        } catch (InterruptedException | CancellationException ctrlC) {
            stopped = true;
            printBacklog();
            if (count != null && shown < count && !lines.log().isReaderGone()) {
                throw new CancellationException("interrupted after " + shown + " of " + count + " values");
            }
        } finally {
            stopped = true;
            if (json) {
                out().printf("], \"count\": %s}%n", shown);
            }
            if (connection.closed().isDone()) {
                lines.log()
                        .add(Events.disconnected(connection, connection.closed().join()));
            }
            unsubscribe();
        }
        int code = lines.isOn() ? lines.finish(Json.object().put("count", shown)) : Exit.OK;
        if (dropped.get() > 0) {
            throw new BluetoothException(dropped + " values were dropped, because standard output was not read");
        }
        return code;
    }

    private List<RemoteCharacteristic> targets(RemoteDatabase database) {
        if (attribute.namesOne()) {
            return List.of(attribute.single(database));
        }
        List<RemoteCharacteristic> all = attribute.matches(database).stream()
                .filter(each -> each.has(Property.NOTIFY)
                        || each.has(Property.INDICATE)
                        || each.descriptor(GattUuids.CLIENT_CONFIGURATION).isPresent())
                .filter(each -> !each.uuid().equals(GattUuids.SERVICE_CHANGED))
                .toList();
        if (all.isEmpty()) {
            throw new BluetoothException(
                    "found nothing that notifies or indicates. 'airoc gatt dump' lists what the peer has.");
        }
        return all;
    }

    /**
     * Queues a value for printing. A slow reader blocks the stack, and so the peer, and loses nothing. If the reader
     * has stopped, values are dropped until half the backlog is free, since the link would not outlast the wait.
     */
    private void onValue(Arrival arrival) {
        dropping &= arrivals.size() > BACKLOG / 2;
        try {
            boolean queued = false;
            while (!queued && !stopped && !dropping) {
                queued = arrivals.offer(arrival, POLL_MILLIS, TimeUnit.MILLISECONDS);
                dropping = !queued && System.nanoTime() - arrival.nanoTime > STALL.toNanos();
            }
            if (dropping && dropped.getAndIncrement() == 0) {
                warn("standard output is not being read, so values are dropped. The link goes on.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void printUntilDone(Connection connection) throws InterruptedException {
        long limit = limitNanos();
        while (wantsMore() && (lines.isOn() || !out().checkError())) {
            checkSubscriptions();
            if (asked.isEmpty() || !arrivals.isEmpty()) {
                lines.ready(() -> Events.ready(connection.localAddress()));
            }
            Arrival arrival = arrivals.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
            if ((arrival == null ? System.nanoTime() : arrival.nanoTime) - start >= limit) {
                if (count != null) {
                    throw new DeadlineException("only " + shown + " of " + count + " values arrived in time");
                }
                return;
            }
            if (arrival != null) {
                show(arrival);
            }
        }
    }

    private boolean wantsMore() {
        return count == null || shown < count;
    }

    private void printBacklog() {
        List<Arrival> backlog = new ArrayList<>();
        arrivals.drainTo(backlog);
        backlog.stream().takeWhile(each -> wantsMore()).forEach(this::show);
    }

    /**
     * Reports subscriptions that have begun or ended. It never waits, as the stack may be waiting for us to print. A
     * failure is fatal once no subscription is left.
     */
    private void checkSubscriptions() {
        while (!asked.isEmpty() && asked.get(0).isDone()) {
            Pending<RemoteSubscription> answer = asked.remove(0);
            tolerate(() -> {
                RemoteCharacteristic target = answer.await().characteristic();
                active.add(answer.await());
                err().println("subscribed to " + GattText.hex16(target.valueHandle()) + " "
                        + UuidNames.describe(target.uuid()));
            });
        }
        for (RemoteSubscription subscription : List.copyOf(active)) {
            if (subscription.closed().isDone() && arrivals.isEmpty()) {
                active.remove(subscription);
                tolerate(() -> subscription.closed().await());
            }
        }
    }

    private void tolerate(Runnable step) {
        try {
            step.run();
        } catch (GattException e) {
            if ((asked.isEmpty() && active.isEmpty()) || e.status().equals(GattStatus.INVALID_CONNECTION_ID)) {
                printBacklog();
                throw e;
            }
            warn(String.valueOf(e.getMessage()));
        }
    }

    private void show(Arrival arrival) {
        long micros = TimeUnit.NANOSECONDS.toMicros(arrival.nanoTime - start);
        String time = BigDecimal.valueOf(micros, 6).toPlainString();
        if (lines.isOn()) {
            ObjectNode event = Events.value(arrival.peer, arrival.handle, arrival.bytes)
                    .put("seconds", BigDecimal.valueOf(micros, 6));
            shown++;
            if (stopped) {
                lines.log().offer(JsonLines.line(event));
            } else {
                lines.log().put(JsonLines.line(event));
            }
            return;
        } else if (json) {
            out().printf(
                            "%s {\"seconds\": %s, \"handle\": %s, \"value\": \"%s\"}%n",
                            shown == 0 ? " " : ",", time, arrival.handle, GattText.hex(arrival.bytes));
        } else {
            out().println(time + "  " + GattText.hex16(arrival.handle) + "  "
                    + (text ? GattText.asText(arrival.bytes) : GattText.hex(arrival.bytes)));
        }
        shown++;
    }

    /** Clears the CCCDs. A bonded peer would otherwise go on sending at each later connection. */
    private void unsubscribe() {
        Thread.interrupted();
        asked.stream()
                .filter(answer -> !answer.cancel(false) && !answer.isCompletedExceptionally())
                .map(Pending::await)
                .forEach(active::add);
        long deadline = System.nanoTime() + UNSUBSCRIBE_TIME.toNanos();
        for (Pending<Void> write :
                active.stream().map(RemoteSubscription::unsubscribe).toList()) {
            write.awaitDone(Duration.ofNanos(Math.max(0, deadline - System.nanoTime())));
        }
    }
}
