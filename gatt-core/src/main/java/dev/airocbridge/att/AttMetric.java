package dev.airocbridge.att;

import dev.airocbridge.hci.metrics.Metric;

/** The counters of L2CAP and ATT, over all of a host's links. Later releases may add constants. */
public enum AttMetric implements Metric {
    NOTIFICATIONS_SENT("att.notifications.sent", "Notified values handed to the controller"),
    NOTIFICATIONS_RECEIVED("att.notifications.received", "Notified values received"),
    MULTI_NOTIFICATIONS_SENT("att.multi.sent", "Multiple Handle Value Notification PDUs sent"),
    MULTI_NOTIFICATIONS_RECEIVED("att.multi.received", "Multiple Handle Value Notification PDUs received"),
    WRITE_COMMANDS_SENT("att.commands.sent", "Write commands handed to the controller"),
    COMMANDS_RECEIVED("att.commands.received", "Write commands and other commands received"),
    COMMANDS_REFUSED("att.commands.refused", "Received commands that were malformed, not permitted or badly signed"),
    CONGESTIONS("att.congestions", "Times that a full send queue drained again"),
    VALUES_DISCARDED("att.values.discarded", "Accepted values still queued when their bearer closed"),
    VALUES_UNHEARD("att.values.unheard", "Notified or indicated values that had no listener"),
    TIMEOUTS("att.timeouts", "Transactions that went unanswered for 30 s"),
    PROTOCOL_ERRORS("att.protocol.errors", "PDUs that were malformed, or came out of turn"),
    FRAMES_DROPPED("l2cap.frames.dropped", "L2CAP frames that were incomplete, too long or for no channel"),
    VALUES_INSECURE(
            "att.values.insecure",
            "Received values kept from a listener because the link was below its security level");

    private final String suffix;
    private final String description;

    AttMetric(String suffix, String description) {
        this.suffix = suffix;
        this.description = description;
    }

    @Override
    public String meterName() {
        return "airoc." + suffix;
    }

    @Override
    public String description() {
        return description;
    }
}
