package dev.airocbridge.bench;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * The peripheral half of the benchmark on its own: it streams notifications to any central. It uses only the public
 * API, with one claim for each value. It blocks the calling thread, which must not be the stack's thread.
 */
public final class TputStream {
    private static final Duration CLAIM_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    /** A central that has not subscribed after this long is assumed to have finished its own link layer procedures. */
    private static final Duration SETTLING_TIME = Duration.ofSeconds(5);

    private final BleHost host;
    private final LinkRequests requests;
    private final Characteristic source;
    private final int size;
    private final Consumer<String> log;
    private final Claim claim = Claim.create();
    private int count;

    private TputStream(BleHost host, Characteristic source, int size, StreamLink link, Consumer<String> log) {
        this.host = host;
        this.requests = new LinkRequests(link, host.controller().timebase(), log);
        this.source = source;
        this.size = size;
        this.log = log;
    }

    /**
     * Serves one central after another on the calling thread, and reports what happens to {@code log}. A refused PHY or
     * data length request is logged from the stack's thread. It ends only by throwing: a {@code CancellationException}
     * when the thread is interrupted, or whatever ended the host.
     */
    public static void run(BleHost host, int size, Consumer<String> log) {
        run(host, TputService.NAME, size, log);
    }

    /**
     * Like {@link #run(BleHost, int, Consumer)}, under another name. Infineon's client finds only
     * {@link TputService#NAME}.
     */
    public static void run(BleHost host, String name, int size, Consumer<String> log) {
        run(host, name, size, StreamLink.DEFAULT, log);
    }

    /** Like {@link #run(BleHost, String, int, Consumer)}, with a choice of the PHY and data length to request. */
    public static void run(BleHost host, String name, int size, StreamLink link, Consumer<String> log) {
        GattDatabase database = TputService.database(name);
        TputStream stream = new TputStream(host, database.characteristic(TputService.NOTIFY), size, link, log);
        host.serve(database);
        host.advertise(Advertising.of(name, TputService.SERVICE)).await();
        log.accept("advertising as " + Text.printable(name) + " at " + host.address());
        while (true) {
            stream.serve(host.accept().await());
        }
    }

    private void serve(Connection connection) {
        log.accept("connected to " + connection.peerAddress());
        requests.askForDataLength(connection);
        try {
            // Some phones drop the link if a PHY request collides with the procedures that they run first.
            connection.server().whenSubscribed(source).awaitDone(SETTLING_TIME);
            if (connection.channels().isEmpty()) { // a central that measures a channel has chosen its PHY by now
                requests.askForPhy(connection);
            }
            while (connection.isOpen()) {
                connection.server().whenSubscribed(source).await();
                ValueSender sender = connection.server().notifications(source);
                count = 0;
                SendResult end = stream(sender);
                log.accept("stopped after queuing " + Integer.toUnsignedString(count) + " values: " + end.meaning());
                if (count == 0) { // the subscriber may lack the security that the value needs
                    host.controller().timebase().sleep(RETRY_PAUSE);
                }
            }
        } catch (GattException closed) {
            connection.close();
        }
        Disconnection how = connection.closed().await();
        log.accept("disconnected: " + how);
        requests.onDisconnected(how);
    }

    private SendResult stream(ValueSender sender) {
        SendResult result = SendResult.ACCEPTED;
        while (result == SendResult.ACCEPTED) {
            int length = Math.min(size, sender.maxLength());
            log.accept(
                    length == size
                            ? "streaming " + size + "-byte values"
                            : "warning: values are cut from " + size + " to " + length + " bytes, to fit the MTU of "
                                    + sender.bearer().mtu());
            do {
                result = send(sender, length);
            } while (result == SendResult.ACCEPTED && (length == size || length == sender.maxLength()));
        }
        return result;
    }

    /**
     * Sends one value. Congestion counts as success, since a peer that takes nothing for a while may only have paused.
     */
    private SendResult send(ValueSender sender, int length) {
        SendResult result = sender.claim(length, claim, CLAIM_TIMEOUT);
        if (result == SendResult.ACCEPTED) {
            NumberedValues.fill(claim, count++).commit();
        }
        return result == SendResult.CONGESTED ? SendResult.ACCEPTED : result;
    }
}
