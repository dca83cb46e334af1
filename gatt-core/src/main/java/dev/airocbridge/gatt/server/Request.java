package dev.airocbridge.gatt.server;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.gatt.db.Attribute;

/**
 * A client's read or write of one attribute, which has passed the permission checks. It may be kept, on any thread.
 * Applications do not implement it.
 */
public interface Request {
    /** Who asks. */
    GattServer client();

    /** Where the request came in. */
    AttBearer bearer();

    /** The PDU that carried it; Execute Write for a long or reliable write. */
    AttOpcode opcode();

    Attribute attribute();
}
