package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Direct attempts to connect, in the order of their calls, each with its deadline. */
final class Attempts {
    private final EventLoop loop;
    private final LinkTable links;
    private final Runnable onChange;
    private final List<Attempt> waiting = new ArrayList<>();

    static final class Attempt {
        private final Address peer;
        private final ConnectOptions options;
        private final LostLinks lost;
        private final String advice;
        private final Pending<Link> result;

        /** A link to the peer that has yet to be established. */
        private @Nullable Link candidate;

        private boolean overdue;

        Attempt(Address peer, ConnectOptions options, LostLinks lost, String advice, Pending<Link> result) {
            this.peer = peer;
            this.options = options;
            this.lost = lost;
            this.advice = advice;
            this.result = result;
        }

        Address peer() {
            return peer;
        }

        ConnectOptions options() {
            return options;
        }

        /** Fails the attempt at its deadline, unless a link was made in time and may yet be established. */
        private void onDeadline() {
            overdue = true;
            if (candidate == null) {
                result.completeExceptionally(new DeadlineException("no connection to " + peer + " within "
                        + options.timeout().toMillis() + " ms. " + lost.explain(advice)));
            }
        }

        private void onCandidateEnded(Disconnection how, EventLoop loop) {
            candidate = null;
            if (!how.reason().equals(DisconnectReason.FAIL_ESTABLISH)) {
                result.completeExceptionally(how.cause());
            } else if (!lost.add(loop.nanoTime())) {
                result.completeExceptionally(lost.tooMany());
            } else if (overdue) {
                onDeadline();
            } else {
                lost.announceRetry(loop);
            }
        }
    }

    /** {@code onChange} runs on the loop after an attempt has ended, in whatever way. */
    Attempts(EventLoop loop, LinkTable links, Runnable onChange) {
        this.links = links;
        this.loop = loop;
        this.onChange = onChange;
    }

    void add(Attempt attempt) {
        Timer deadline = loop.newTimer(attempt::onDeadline);
        deadline.start(attempt.options.timeout());
        waiting.add(attempt);
        attempt.result.whenComplete((link, failure) -> loop.execute(() -> {
            deadline.cancel();
            waiting.remove(attempt);
            onChange.run();
        }));
    }

    Optional<Attempt> first(Predicate<Address> eligible) {
        return open().filter(attempt -> eligible.test(attempt.peer())).findFirst();
    }

    /**
     * Gives the link to the attempts at its peer once it is established. If it fails to establish, they keep trying.
     * Returns whether there are such attempts; {@code unwanted} runs if they have all been withdrawn by then.
     */
    boolean completeWhenEstablished(Link link, Runnable unwanted) {
        List<Attempt> served = servedBy(link).stream()
                .filter(attempt -> attempt.candidate == null)
                .toList();
        if (served.isEmpty()) {
            return false;
        }
        served.forEach(attempt -> attempt.candidate = link);
        Registration closing = link.onClose(how -> served.stream()
                .filter(attempt -> !attempt.result.isDone())
                .forEach(attempt -> attempt.onCandidateEnded(how, loop)));
        link.whenEstablished(() -> {
            closing.close();
            if (!complete(link)) {
                unwanted.run();
            }
        });
        return true;
    }

    /** Completes the attempts at the link's peer, and returns whether there were any. */
    boolean complete(Link link) {
        List<Attempt> served = servedBy(link);
        served.forEach(attempt -> attempt.result.complete(link));
        return !served.isEmpty();
    }

    boolean fail(Address peer, Throwable failure) {
        List<Attempt> failed = to(peer);
        failed.forEach(attempt -> attempt.result.completeExceptionally(failure));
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
        open().toList().forEach(attempt -> attempt.result.completeExceptionally(failure));
    }

    private List<Attempt> to(Address peer) {
        return open().filter(attempt -> attempt.peer().equals(peer)).toList();
    }

    private List<Attempt> servedBy(Link link) {
        return open().filter(attempt -> links.leadsTo(link, attempt.peer())).toList();
    }

    private Stream<Attempt> open() {
        return waiting.stream().filter(attempt -> !attempt.result.isDone());
    }
}
