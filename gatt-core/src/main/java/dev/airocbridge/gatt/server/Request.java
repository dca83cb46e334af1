package dev.airocbridge.gatt.server;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.db.Attribute;

/**
 * A client's read or write of one attribute, which has passed the permission checks. It may be kept, on any thread.
 *
 * @param client who asks
 * @param bearer where the request came in
 * @param opcode the PDU that carried it; Execute Write for a long or reliable write
 * @param attribute what is read or written
 */
public record Request(GattServer client, AttBearer bearer, AttOpcode opcode, Attribute attribute) {}
