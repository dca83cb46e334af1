package dev.airocbridge.host.internal;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.LostLinks;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Connects to a bonded peer at whatever address it uses now: it scans until an advertiser resolves to the peer, and
 * tries that address. The address may change just then, so a try that gets no answer leads back to the scan. Stack
 * thread only; any thread may cancel the result.
 */
final class PeerSearch {
    private static final Duration FIRST_TRY = Duration.ofSeconds(3);
    /** The longest try at one address. It is enough for the slowest advertiser, at 10.24 s. */
    private static final Duration LONGEST_TRY = Duration.ofSeconds(24);

    private static final Duration SCAN_TIME = Duration.ofHours(1);

    private static final String ADVICE = "Check that it is advertising and in range. If it was reset, its private"
            + " addresses are no longer known: find it with a scan, and pair again.";

    private final Gap gap;
    private final EventLoop loop;
    private final UnaryOperator<Address> resolver;
    private final Address named;
    private final Address identity;
    private final ConnectOptions options;
    private final LostLinks lost;
    private final Pending<Link> result;
    private Duration tryTime = FIRST_TRY;
    private @Nullable Pending<?> step;

    PeerSearch(Gap gap, UnaryOperator<Address> resolver, Address named, ConnectOptions options) {
        this.gap = gap;
        this.loop = gap.loop();
        this.resolver = resolver;
        this.named = named;
        this.identity = resolver.apply(named);
        this.options = options;
        this.lost = new LostLinks(identity, options);
        this.result = loop.newPending();
    }

    /** Starts the search. Without a timeout it goes on until it is cancelled. */
    Pending<Link> start(@Nullable Duration timeout) {
        // Any link to the peer ends the search, even one that the peer made. The result completes after the
        // connection event, because cancelling our own attempt inside that event would disconnect its new link.
        Registration arrivals = gap.onLink(link -> {
            if (isPeer(link)) {
                link.whenEstablished(() -> loop.execute(() -> result.complete(link)));
            }
        });
        Timer deadline = loop.newTimer(() -> result.completeExceptionally(new DeadlineException("no connection to "
                + identity + " within " + Objects.requireNonNull(timeout).toMillis()
                + " ms. " + lost.explain(ADVICE))));
        if (timeout != null) {
            deadline.start(timeout);
        }
        result.whenComplete((link, failure) -> loop.execute(() -> {
            arrivals.close();
            deadline.cancel();
            if (step != null) {
                step.cancel(false);
            }
        }));
        Optional<Link> existing = gap.links().stream()
                .filter(link -> isPeer(link) && !link.isClosing())
                .findFirst();
        if (existing.isPresent()) {
            tryAt(existing.get().peerAddress());
        } else if (named.equals(identity)) {
            scan();
        } else {
            tryAt(named);
        }
        return result;
    }

    private boolean isPeer(Link link) {
        return link.transport() == Transport.LE
                && resolver.apply(link.peerAddress()).equals(identity);
    }

    private void scan() {
        ScanOptions settings = ScanOptions.defaults()
                .withActive(false)
                .withEveryPhyOf(gap.info())
                .withDutyCycle(options.dutyCycle())
                .matching(heard -> heard.isConnectable() && heard.identity().equals(identity));
        take(gap.find(settings, SCAN_TIME), heard -> tryAt(heard.address()));
    }

    private void tryAt(Address address) {
        take(gap.connectLe(address, options.withTimeout(tryTime), lost), result::complete);
        if (tryTime.compareTo(LONGEST_TRY) < 0) {
            tryTime = tryTime.multipliedBy(2);
        }
    }

    /** Waits for one step of the search. A step that times out leads back to scanning. */
    private <T> void take(Pending<T> next, Consumer<T> onSuccess) {
        step = next;
        next.whenComplete((value, failure) -> {
            if (result.isDone()) {
                return;
            }
            if (failure == null) {
                onSuccess.accept(value);
            } else if (EventLoop.unwrap(failure) instanceof DeadlineException) {
                scan();
            } else {
                result.completeExceptionally(EventLoop.unwrap(failure));
            }
        });
    }
}
