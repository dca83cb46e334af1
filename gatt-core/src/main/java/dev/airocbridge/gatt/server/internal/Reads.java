package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/** The reads that name their handles, Core Vol 3, Part F, 3.4.4. Each method gives the parameters of its response. */
final class Reads {
    private static final int LENGTH_FIELD = 2;

    private final ServerSession client;

    Reads(ServerSession client) {
        this.client = client;
    }

    Pending<byte[]> read(Bearer bearer, AttOpcode opcode, int handle, int offset) {
        Attribute attribute = client.permissions.require(handle, opcode);
        return client.values
                .readOn(bearer, opcode, attribute, offset)
                .map(value -> client.values.part(attribute, value, offset, bearer.responseMtu() - 1));
    }

    /**
     * Answers both Read Multiple requests. All handles are checked before any handler runs, even those whose values
     * will not fit.
     */
    Pending<byte[]> readMultiple(Bearer bearer, AttOpcode opcode, ByteReader handles) {
        List<Attribute> attributes = new ArrayList<>();
        while (handles.remaining() > 0) {
            attributes.add(client.permissions.require(handles.u16(), opcode));
        }
        int room = bearer.responseMtu() - 1;
        boolean variable = opcode == AttOpcode.READ_MULTIPLE_VARIABLE_REQ;
        ByteWriter out = new ByteWriter();
        return AsyncLoop.over(client.loop, attributes, attribute -> {
                    client.permissions.require(attribute, opcode); // again, as an earlier handler may have taken long
                    return client.values.read(bearer, opcode, attribute).map(value -> {
                        if (variable && room - out.size() < LENGTH_FIELD) {
                            return true; // a length field is never cut in half
                        }
                        if (variable) {
                            out.u16(value.length); // the full length, which is how the client notices a cut
                        }
                        out.bytes(value, 0, Math.min(value.length, room - out.size()));
                        return true;
                    });
                })
                .map(done -> out.toArray());
    }
}
