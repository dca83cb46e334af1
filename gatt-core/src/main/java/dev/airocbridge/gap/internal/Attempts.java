package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Direct attempts to connect, in the order of their calls, each with its deadline. */
final class Attempts {
    private final EventLoop loop;
    private final Runnable onChange;
    private final List<Attempt> waiting = new ArrayList<>();

    record Attempt(Address peer, ConnectOptions options, Pending<Link> result) {}

    /** The callback runs on the loop after an attempt has ended, in whatever way. */
    Attempts(EventLoop loop, Runnable onChange) {
        this.loop = loop;
        this.onChange = onChange;
    }

    void add(Address peer, ConnectOptions options, String advice, Pending<Link> result) {
        Attempt attempt = new Attempt(peer, options, result);
        Timer deadline = loop.newTimer(() -> result.completeExceptionally(new DeadlineException(
                "no connection to " + peer + " within " + options.timeout().toMillis() + " ms. " + advice)));
        deadline.start(options.timeout());
        waiting.add(attempt);
        result.whenComplete((link, failure) -> loop.execute(() -> {
            deadline.cancel();
            waiting.remove(attempt);
            onChange.run();
        }));
    }

    Optional<Attempt> first(Predicate<Address> eligible) {
        return open().filter(attempt -> eligible.test(attempt.peer())).findFirst();
    }

    /** Says whether anybody was waiting for this link. */
    boolean complete(Link link) {
        List<Attempt> served = to(link.peerAddress());
        served.forEach(attempt -> attempt.result().complete(link));
        return !served.isEmpty();
    }

    boolean fail(Address peer, Throwable failure) {
        List<Attempt> failed = to(peer);
        failed.forEach(attempt -> attempt.result().completeExceptionally(failure));
        return !failed.isEmpty();
    }

    /** Lets the attempts at other peers go first. */
    void sendToBack(Address peer) {
        List<Attempt> moved = to(peer);
        waiting.removeAll(moved);
        waiting.addAll(moved);
    }

    boolean cancel(Address peer) {
        return fail(peer, new DisconnectedException("no connection to " + peer, DisconnectReason.CANCEL));
    }

    void failAll(Throwable failure) {
        open().toList().forEach(attempt -> attempt.result().completeExceptionally(failure));
    }

    private List<Attempt> to(Address peer) {
        return open().filter(attempt -> attempt.peer().equals(peer)).toList();
    }

    private Stream<Attempt> open() {
        return waiting.stream().filter(attempt -> !attempt.result().isDone());
    }
}
