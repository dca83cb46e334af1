package dev.airocbridge.gatt.server;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.db.Attribute;

/**
 * A client's read or write of one attribute, which has passed the permission checks. It may be kept, on any thread.
 * Applications do not implement it.
 */
public interface Request {
    /** The client that made the request. */
    GattServer client();

    /** The bearer on which the request arrived. */
    AttBearer bearer();

    /** The opcode of the request. It is Execute Write for a long or reliable write. */
    AttOpcode opcode();

    Attribute attribute();
}
