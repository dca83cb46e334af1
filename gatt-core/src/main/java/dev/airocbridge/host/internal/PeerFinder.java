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
 * {@link Gap}'s scans and connects, for peers that may hide behind private addresses. Each call first reads the bonds
 * again. The host does the resolving, since not every controller can. Any thread.
 */
public final class PeerFinder {
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private record Attempt(Address peer, Pending<Link> result) {}

    private final Gap gap;
    private final EventLoop loop;
    private final HostSecurity host;
    private final List<Attempt> attempts = new ArrayList<>();
    private final Map<Address, Background> background = new HashMap<>();

    public PeerFinder(Gap gap, HostSecurity host) {
        this.gap = gap;
        this.loop = gap.loop();
        this.host = host;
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
            if (!mayBePrivate(peer)) {
                return gap.connect(peer, options);
            }
            Pending<Link> result = new PeerSearch(gap, this::resolve, peer, options).start(options.timeout());
            Attempt attempt = new Attempt(resolve(peer), result);
            attempts.add(attempt);
            result.whenComplete((link, failure) -> loop.execute(() -> attempts.remove(attempt)));
            return result;
        });
    }

    public Pending<Boolean> cancelConnect(Address peer) {
        return withBonds(() -> {
            boolean any = false;
            for (Attempt attempt : attempts) {
                any |= attempt.peer().equals(resolve(peer))
                        && attempt.result()
                                .completeExceptionally(
                                        new DisconnectedException("no connection to " + peer, DisconnectReason.CANCEL));
            }
            return any ? loop.completed(true) : gap.cancelConnect(peer);
        });
    }

    public Pending<Void> connectInBackground(Address peer, ConnectOptions options) {
        return withBonds(() -> {
            if (!mayBePrivate(peer)) {
                return gap.connectInBackground(peer, options);
            }
            Address identity = resolve(peer);
            stopBackground(identity);
            Background sought = new Background(identity, options);
            background.put(identity, sought);
            sought.search();
            return host.done();
        });
    }

    public Pending<Boolean> cancelBackgroundConnect(Address peer) {
        return withBonds(() -> {
            boolean stopped = stopBackground(resolve(peer));
            return gap.cancelBackgroundConnect(peer).map(cancelled -> cancelled || stopped);
        });
    }

    public Address resolve(Address address) {
        return address.isResolvablePrivate() ? host.context().bonds().resolve(address) : address;
    }

    private boolean mayBePrivate(Address peer) {
        return host.context().bonds().mayBePrivate(resolve(peer));
    }

    private boolean stopBackground(Address identity) {
        Background sought = background.remove(identity);
        if (sought != null) {
            sought.stop();
        }
        return sought != null;
    }

    /** Keeps the order of the calls, and passes a cancellation on. */
    private <T extends @Nullable Object> Pending<T> withBonds(Supplier<Pending<T>> work) {
        return loop.submit(result -> host.context()
                .bonds()
                .sync()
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

    /** Seeks one peer again after each disconnect and each failure. */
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
            running = new PeerSearch(gap, PeerFinder.this::resolve, identity, options).start(null);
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
