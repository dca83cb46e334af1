package dev.airocbridge.host.internal;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.security.internal.HostSecurity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * {@link Gap}'s scans and connects, for peers that may hide behind private addresses. Each call first reads the bond
 * store again, for the latest IRKs. The host searches for those that the controller's resolving list does not hold. Any thread.
 */
public final class PeerFinder {
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private record Attempt(Address peer, Pending<Link> result) {}

    private final Gap gap;
    private final EventLoop loop;
    private final HostSecurity security;
    private final List<Attempt> attempts = new ArrayList<>();
    private final Map<Address, Background> background = new LinkedHashMap<>();

    public PeerFinder(Gap gap, HostSecurity security) {
        this.gap = gap;
        this.loop = gap.loop();
        this.security = security;
        gap.onResolvingChange(() -> background.values().forEach(Background::update));
    }

    public Pending<Registration> scan(ScanOptions options, Consumer<? super ScanResult> listener) {
        return withBonds(() -> gap.scan(options, listener));
    }

    public Pending<ScanResult> find(ScanOptions options, Duration timeout) {
        return withBonds(() -> gap.find(options, timeout));
    }

    /** Connects to a peer, named by its identity or by a private address that it has used. */
    public Pending<Link> connect(Address peer, ConnectOptions options) {
        return withBonds(() -> {
            if (!security.mayBePrivate(peer)) {
                return gap.connect(peer, options);
            }
            Pending<Link> result = new PeerSearch(gap, security::resolve, peer, options).start(options.timeout());
            Attempt attempt = new Attempt(security.resolve(peer), result);
            attempts.add(attempt);
            result.whenComplete((link, failure) -> loop.execute(() -> attempts.remove(attempt)));
            return result;
        });
    }

    public Pending<Boolean> cancelConnect(Address peer) {
        return withBonds(() -> {
            boolean any = false;
            for (Attempt attempt : attempts) {
                any |= attempt.peer().equals(security.resolve(peer))
                        && attempt.result()
                                .completeExceptionally(
                                        new DisconnectedException("no connection to " + peer, DisconnectReason.CANCEL));
            }
            return any ? loop.completed(true) : gap.cancelConnect(peer);
        });
    }

    public Pending<Void> connectInBackground(Address peer, ConnectOptions options) {
        return withBonds(() -> {
            Address identity = security.resolve(peer);
            Pending<Void> started = gap.connectInBackground(identity, options);
            started.thenRun(() -> {
                stopBackground(identity);
                Background sought = new Background(identity, options);
                background.put(identity, sought);
                sought.update();
            });
            return started;
        });
    }

    /** The peer may have been named by a private address before there was a bond to resolve that. */
    public Pending<Boolean> cancelBackgroundConnect(Address peer) {
        return withBonds(() -> cancelBackgroundOf(security.resolve(peer))
                .then(one -> cancelBackgroundOf(peer).map(other -> one || other)));
    }

    private Pending<Boolean> cancelBackgroundOf(Address peer) {
        Pending<Boolean> cancelled = gap.cancelBackgroundConnect(peer);
        cancelled.thenRun(() -> stopBackground(peer));
        return cancelled;
    }

    private void stopBackground(Address identity) {
        Background sought = background.remove(identity);
        if (sought != null) {
            sought.stop();
        }
    }

    public Pending<Void> listen(Address peer, Advertising advertising) {
        return withBonds(() -> gap.listen(peer, advertising));
    }

    public Pending<Void> stopListening(Address peer) {
        return withBonds(() -> gap.stopListening(peer));
    }

    /** Runs the work once the bonds are read, in the order of the calls. Cancelling the result cancels the work. */
    private <T extends @Nullable Object> Pending<T> withBonds(Supplier<Pending<T>> work) {
        return loop.submit(result -> security.reload()
                .thenRun(() -> {
                    if (!result.isDone()) {
                        Pending<T> started = work.get();
                        EventLoop.forward(started, result);
                        result.whenComplete((value, failure) -> started.cancel(false));
                    }
                })
                .whenComplete((begun, failure) -> {
                    if (failure != null) {
                        result.completeExceptionally(EventLoop.unwrap(failure));
                    }
                }));
    }

    /**
     * A background connect. While the controller cannot recognise the peer, this searches for it, and again after each
     * disconnect and each failure.
     */
    private final class Background {
        private final Address identity;
        private final ConnectOptions options;
        private final Timer again = loop.newTimer(this::search);
        private @Nullable Pending<Link> running;

        Background(Address identity, ConnectOptions options) {
            this.identity = identity;
            this.options = options;
        }

        void update() {
            if (!gap.isLeftToHost(identity)) {
                stop();
            } else if (running == null) {
                search();
            }
        }

        private void search() {
            Pending<Link> search = new PeerSearch(gap, security::resolve, identity, options).start(null);
            running = search;
            search.whenComplete((link, failure) -> {
                if (failure == null) {
                    link.closed().thenRun(() -> repeat(search, Duration.ZERO));
                } else {
                    repeat(search, RETRY_PAUSE);
                }
            });
        }

        private void repeat(Pending<Link> ended, Duration pause) {
            if (ended.equals(running)) {
                again.start(pause);
            }
        }

        void stop() {
            Pending<Link> search = running;
            running = null;
            again.cancel();
            if (search != null) {
                search.cancel(false);
            }
        }
    }
}
