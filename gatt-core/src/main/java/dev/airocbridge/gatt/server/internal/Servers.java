package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * A host's GATT server. Requests are answered from a snapshot of the database that only the stack's thread replaces, so
 * that no client sees a change before it has been marked change-unaware.
 */
public final class Servers implements AutoCloseable {
    static final GattDatabase.Change EVERYTHING = new GattDatabase.Change(0x0001, 0xFFFF);

    final EventLoop loop;
    final boolean eatt;
    final Pending<Void> done;
    final List<ServerSession> clients = new CopyOnWriteArrayList<>();
    final ChangeHistory history = new ChangeHistory();

    private volatile Served latest;
    private Registration watch = () -> {};

    // Stack thread. They are updated by a task on the event loop, shortly after the latest database changes.
    private Served served;
    private GattDatabase view;

    /** Until {@link #serve} is called, clients find the GAP service with this name, and the GATT service. */
    public Servers(EventLoop loop, String deviceName, boolean eatt) {
        this.loop = loop;
        this.eatt = eatt;
        done = loop.newPending();
        done.complete(null);

        view = GattDatabase.of(StandardServices.genericAccess(deviceName), StandardServices.genericAttribute());
        served = new Served(this, view);
        latest = served;
    }

    /** Replaces the database, for present clients too. Any thread. */
    public synchronized ServedDatabase serve(GattDatabase database) {
        Served next = new Served(this, database);
        watch.close();
        latest = next;
        synchronized (database) { // its changes hold this lock, so none falls between these two lines
            watch = database.onChange(change -> publish(next, change));
            publish(next, EVERYTHING);
        }
        return next;
    }

    private void publish(Served source, GattDatabase.Change change) {
        GattDatabase snapshot = source.database().snapshot();
        loop.execute(() -> {
            if (source != latest) {
                return;
            }
            if (source == served) {
                history.add(view, change);
            } else {
                history.clear();
            }
            served = source;
            view = snapshot;
            source.forgetRemoved();
            clients.forEach(client -> client.onDatabaseChanged(change));
        });
    }

    /** Serves a new connection. Call it on the stack's thread, before any PDU is delivered. It ends with the link. */
    public GattServer attach(Bearers bearers, LinkSecurity security) {
        ServerSession client = new ServerSession(this, bearers, security);
        clients.add(client);
        client.start();
        return client;
    }

    /** The services that clients see now. Stack thread. */
    public GattDatabase view() {
        return view;
    }

    /** The database that was last given to {@link #serve}, which clients may not see yet. Any thread. */
    Served latest() {
        return latest;
    }

    /** Stops watching the database, which may outlive the host. Any thread. */
    @Override
    public synchronized void close() {
        watch.close();
    }
}
