package dev.airocbridge.cli.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.Connection;

/** The JSON of the events that several commands report. Scripts rely on these names and keys. */
public final class Events {
    private Events() {}

    public static ObjectNode named(String event) {
        return Json.object().put("event", event);
    }

    public static ObjectNode ready(Address own) {
        return named("ready").put("address", own.toString());
    }

    public static ObjectNode about(Address peer, String event) {
        return named(event).put("peer", peer.toString());
    }

    public static ObjectNode connected(Connection connection) {
        return about(connection.peerIdentity(), "connected").put("role", Choice.name(connection.role()));
    }

    public static ObjectNode disconnected(Connection connection, Disconnection end) {
        return about(connection.peerIdentity(), "disconnected")
                .put("reason", end.toString())
                .put("reason_code", end.reason().code());
    }

    /** A notification or an indication from the peer. */
    public static ObjectNode value(Address peer, int handle, byte[] value) {
        return about(peer, "value").put("handle", handle).put("value", GattText.hex(value));
    }

    /** The peer's write to our database. */
    public static ObjectNode written(Address peer, int handle, byte[] value) {
        return value(peer, handle, value).put("event", "written");
    }
}
