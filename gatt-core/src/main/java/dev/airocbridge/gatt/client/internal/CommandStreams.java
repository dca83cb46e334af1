package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.att.internal.SendGate;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;

/** Stops streams of write commands that a changed database would drop, or apply to another attribute. */
final class CommandStreams {
    private final Bearers bearers;
    private final Map<Integer, Gate> gates = new HashMap<>();
    private boolean paused;

    private static final class Gate implements SendGate {
        volatile boolean open;

        @Override
        public SendResult check() {
            return open ? SendResult.ACCEPTED : SendResult.NOT_PERMITTED;
        }
    }

    CommandStreams(Bearers bearers) {
        this.bearers = bearers;
    }

    ValueSender open(int handle, Bearer bearer) {
        Gate gate = gates.computeIfAbsent(handle, key -> new Gate());
        gate.open = !paused;
        ValueSender sender = bearers.writeCommands(handle, gate);
        return bearer.equals(bearers.primary()) ? sender : sender.via(bearer);
    }

    void pause() {
        paused = true;
        gates.values().forEach(gate -> gate.open = false);
    }

    void resume(IntPredicate unchanged) {
        paused = false;
        gates.forEach((handle, gate) -> gate.open = unchanged.test(handle));
        gates.values().removeIf(gate -> !gate.open);
    }
}
