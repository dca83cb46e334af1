package dev.airocbridge.gatt.server;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.db.Attribute;

/**
 * Decides on each access to an attribute whose protection asks for authorization, once the link has proved secure
 * enough. It runs on the stack's thread, and for notifications on the sender's. It must not wait.
 */
@FunctionalInterface
public interface Authorizer {
    boolean authorizes(GattServer client, Attribute attribute, AttOpcode opcode);
}
