package dev.airocbridge.l2cap;

import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.codec.ParameterCodec;
import dev.airocbridge.hci.util.ByteWriter;

/** A peripheral's way to ask the central's host for other connection parameters, Core Vol 3, Part A, 4.20. */
final class ParameterSignalling {
    private static final int CONNECTION_PARAMETER_UPDATE_REQ = 0x12;
    private static final int ACCEPTED = 0;
    private static final int REJECTED = 1;

    private ParameterSignalling() {}

    /**
     * Sets up the procedure for the link's role. A peripheral has no handler, and so rejects the request as not
     * understood.
     */
    static void attach(Link link, Signalling signalling) {
        if (link.role() == Role.CENTRAL) {
            signalling.on(
                    CONNECTION_PARAMETER_UPDATE_REQ,
                    (identifier, data) -> signalling.send(
                            CONNECTION_PARAMETER_UPDATE_REQ + 1,
                            identifier,
                            new ByteWriter().u16(link.le().applyPeerRequest(data) ? ACCEPTED : REJECTED)));
        } else {
            link.le()
                    .setParameterSignalling(parameters -> signalling
                            .request(
                                    CONNECTION_PARAMETER_UPDATE_REQ,
                                    new ByteWriter().bytes(ParameterCodec.encode(parameters)))
                            .map(response -> response.u16() == ACCEPTED));
        }
    }
}
