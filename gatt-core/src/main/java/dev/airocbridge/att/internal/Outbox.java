package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.hci.acl.PduSource;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.SduQueue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a bearer sends next: responses first, then our client's and our server's streams in turn. A stream is passed over
 * only once, or a peer that always has its next request ready would keep our own requests back until they time out.
 */
final class Outbox implements PduSource {
    /** A value of {@link #packingBudget} that pauses notifications. It saves the hot path a second volatile read. */
    static final int HELD = -1;

    final SduQueue urgent;
    final OrderedStream notifications;
    /** Write commands, and the requests that must not overtake them. */
    final OrderedStream commands;

    volatile int packingBudget;
    private @Nullable OrderedStream chosen;
    private boolean commandsFirst;
    private boolean urgentChosen;

    /** The stream whose first PDU has given way to an urgent one, and how many more were queued at that time. */
    private @Nullable OrderedStream passedOver;

    private int urgentAhead;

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

    /** Queues a request behind the write commands. The result tells how many of their ring cells are still unsent. */
    LongSupplier addRequest(byte[] pdu) {
        LongSupplier backlog = commands.backlog();
        commands.addInOrder(pdu);
        return backlog;
    }

    /** Queues an indication. At most one streamed PDU goes before it, so its backlog counts as 0. */
    LongSupplier addIndication(byte[] pdu) {
        urgent.add(pdu);
        return () -> 0;
    }

    /**
     * The size of the next PDU. The streams are asked before the responses, so that a value sized for a new MTU cannot
     * overtake the response that announces it.
     */
    @Override
    public int peek() {
        int command = commands.peek(0);
        int budget = packingBudget;
        int notification = budget == HELD ? 0 : notifications.peek(budget);
        int response = urgent.peek();
        boolean takeCommand = command > 0 && (commandsFirst || notification == 0);
        chosen = takeCommand ? commands : notification > 0 ? notifications : null;
        urgentChosen = response > 0;
        if (!urgentChosen) {
            return takeCommand ? command : notification;
        }
        if (passedOver == null || urgentAhead > 0 || (passedOver == notifications && notification == 0)) {
            return response;
        }
        urgentChosen = false;
        chosen = passedOver;
        return passedOver.peek(0); // not packed, since only its first value is known to be older than the response
    }

    @Override
    public void take(byte[] target, int offset) {
        if (urgentChosen) {
            takeUrgent(target, offset);
        } else if (chosen != null) {
            chosen.take(target, offset);
            commandsFirst = chosen == notifications;
            passedOver = null;
        }
    }

    private void takeUrgent(byte[] target, int offset) {
        urgent.take(target, offset);
        if (urgentAhead > 0 && passedOver != null) {
            urgentAhead--;
        } else {
            passedOver = chosen;
            urgentAhead = chosen == null ? 0 : urgent.size();
        }
    }
}
