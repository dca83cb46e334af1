package dev.airocbridge.host.internal;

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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * {@link Gap}'s scans and connects, for peers that may hide behind private addresses. Each call first reads the bond
 * store again, for the latest IRKs. The host resolves addresses itself, since not every controller can. Any thread.
 */
public final class PeerFinder {
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private record Attempt(Address peer, Pending<Link> result) {}

    private final Gap gap;
    private final EventLoop loop;
    private final HostSecurity security;
    private final List<Attempt> attempts = new ArrayList<>();
    private final Map<Address, Background> background = new HashMap<>();

    public PeerFinder(Gap gap, HostSecurity security) {
        this.gap = gap;
        this.loop = gap.loop();
        this.security = security;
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
            if (!security.mayBePrivate(peer)) {
                return gap.connectInBackground(peer, options);
            }
            Address identity = security.resolve(peer);
            stopBackground(identity);
            Background sought = new Background(identity, options);
            background.put(identity, sought);
            sought.search();
            Pending<Void> started = loop.newPending();
            started.complete(null);
            return started;
        });
    }

    public Pending<Boolean> cancelBackgroundConnect(Address peer) {
        return withBonds(() -> {
            boolean stopped = stopBackground(security.resolve(peer));
            return gap.cancelBackgroundConnect(peer).map(cancelled -> cancelled || stopped);
        });
    }

    private boolean stopBackground(Address identity) {
        Background sought = background.remove(identity);
        if (sought != null) {
            sought.stop();
        }
        return sought != null;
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

    /** A background connect to one private peer: it searches again after each disconnect and each failure. */
    private final class Background {
        private final Address identity;
        private final ConnectOptions options;
        private final Timer again = loop.newTimer(this::search);
        private @Nullable Pending<Link> running;
        private boolean stopped;

        Background(Address identity, ConnectOptions options) {
            this.identity = identity;
            this.options = options;
        }

        void search() {
            if (stopped) {
                return;
            }
            running = new PeerSearch(gap, security::resolve, identity, options).start(null);
            running.whenComplete((link, failure) -> {
                if (failure == null) {
                    link.closed().thenRun(() -> again.start(Duration.ZERO));
                } else {
                    again.start(RETRY_PAUSE);
                }
            });
        }

        void stop() {
            stopped = true;
            if (running != null) {
                running.cancel(false);
            }
        }
    }
}
