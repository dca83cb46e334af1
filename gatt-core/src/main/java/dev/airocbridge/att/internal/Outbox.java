package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.hci.acl.PduSource;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.SduQueue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What a bearer sends next: responses first, then our client's and our server's streams in turn. */
final class Outbox implements PduSource {
    /** A packing budget that keeps notifications back, so that the stream has no second field to read. */
    static final int HELD = -1;

    final SduQueue urgent;
    final OrderedStream notifications;
    /** Write commands, and the requests that must not overtake them. */
    final OrderedStream commands;

    volatile int packingBudget;
    private @Nullable OrderedStream chosen;
    private boolean commandsFirst;

    Outbox(Channel channel, AttSettings settings) {
        urgent = new SduQueue(channel);
        notifications = stream(channel, AttOpcode.HANDLE_VALUE_NTF, settings);
        commands = stream(channel, AttOpcode.WRITE_CMD, settings);
    }

    private static OrderedStream stream(Channel channel, AttOpcode opcode, AttSettings settings) {
        return new OrderedStream(
                channel,
                () -> new SendQueue(
                        channel,
                        new ValueRing(settings.queueBytes()),
                        ring -> new Packer(ring, opcode, settings.counters())));
    }

    /** Queues a request behind the write commands. The gauge shows how many cells of those are left. */
    LongSupplier addRequest(byte[] pdu) {
        LongSupplier backlog = commands.backlog();
        commands.addInOrder(pdu);
        return backlog;
    }

    /** Nothing that streams is before an indication. */
    LongSupplier addIndication(byte[] pdu) {
        urgent.add(pdu);
        return () -> 0;
    }

    /** The lanes are asked first, so that a value sized for a new MTU cannot pass the response that announces it. */
    @Override
    public int peek() {
        int command = commands.peek(0);
        int budget = packingBudget;
        int notification = budget == HELD ? 0 : notifications.peek(budget);
        int response = urgent.peek();
        if (response > 0) {
            chosen = null;
            return response;
        }
        boolean takeCommand = command > 0 && (commandsFirst || notification == 0);
        chosen = takeCommand ? commands : notifications;
        return takeCommand ? command : notification;
    }

    @Override
    public void take(byte[] target, int offset) {
        if (chosen == null) {
            urgent.take(target, offset);
        } else {
            chosen.take(target, offset);
            commandsFirst = chosen == notifications;
        }
    }
}
