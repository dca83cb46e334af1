package dev.airocbridge.system.sim;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import java.time.Duration;

/** Feeds one flow into a sender as an application would: until it is congested, and again when that ends. */
final class Pump {
    final Flow flow;
    final ValueSender sender;

    private final Dice dice;
    private final Journal journal;
    private final Claim claim = Claim.create();
    private int wanted;
    private int longest = Flow.MIN_LENGTH;

    Pump(End from, Flow.Kind kind, ValueSender sender) {
        this.sender = sender;
        flow = new Flow(from, kind);
        dice = from.world.dice;
        journal = from.world.journal;
        sender.onCongestion(congested -> {
            if (!congested) {
                pump();
            }
            from.node.misbehave();
        });
    }

    void burst() {
        boolean flood = dice.percent(3); // enough packets to fill the receive ring behind a slow callback
        Node peer = flow.from.peer;
        if (flood && peer != null && dice.percent(50)) {
            peer.slowness = Duration.ofMillis(1500);
        }
        wanted += flood ? 700 : dice.between(1, 40);
        longest = Math.min(sender.maxLength(), flood ? Flow.MIN_LENGTH : dice.oneOf(12, 20, 60, 512));
        pump();
    }

    private void pump() {
        SendResult result = SendResult.ACCEPTED;
        while (wanted > 0 && result.isAccepted()) {
            result = offer(flow.value(0, dice.between(Flow.MIN_LENGTH, longest)));
            if (result.isAccepted()) {
                flow.accept(1);
                wanted--;
            }
        }
        journal.require(result != SendResult.TOO_LONG, flow, "a value within maxLength() was too long");
        if (result != SendResult.CONGESTED) {
            wanted = 0;
            journal.track(flow, "flush", sender.flush());
        }
    }

    private SendResult offer(byte[] value) {
        if (dice.percent(70)) {
            return sender.trySend(value);
        }
        if (dice.percent(10) && sender.tryClaim(value.length, claim).isAccepted()) {
            claim.close();
        }
        SendResult result = sender.tryClaim(value.length, claim);
        if (result.isAccepted()) {
            claim.put(0, value, 0, value.length).commit();
        }
        return result;
    }

    boolean isDrained() {
        return wanted == 0 && (!sender.bearer().isOpen() || isComplete());
    }

    /** Commands that a server had to ignore are reported by its count of them. */
    private boolean isComplete() {
        Node peer = flow.from.peer;
        return flow.missing()
                <= (flow.mayHaveGaps() && peer != null ? peer.host.metric(AttMetric.COMMANDS_REFUSED) : 0);
    }

    /** Either all has arrived, or the sender says that it was cut short. */
    void audit() {
        journal.require(wanted == 0 && !sender.isCongested(), flow, "the congestion never ended");
        if (sender.bearer().isOpen()) {
            journal.require(isComplete(), flow, flow.missing() + " values never arrived");
        } else {
            journal.require(sender.trySend(new byte[1]) == SendResult.CLOSED, flow, "a closed sender took a value");
            sender.flush().thenRun(() -> journal.violate(flow, "a flush succeeded on a closed bearer"));
        }
    }
}
