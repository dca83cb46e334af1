package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import org.jspecify.annotations.Nullable;

/** Exchange MTU on one connection, in both of our roles, Core Vol 3, Part F, 3.4.2. Stack thread. */
final class MtuExchange {
    /** The size of the request and of the response: an opcode and an MTU. */
    private static final int PDU_SIZE = 3;

    private final Bearers owner;
    private final int largest;
    private int offered;
    private boolean answered;
    private @Nullable Pending<Integer> asked;

    MtuExchange(Bearers owner, int largest) {
        this.owner = owner;
        this.largest = largest;
        this.offered = largest;
    }

    /** Completes with the agreed MTU. A client may ask only once, so later calls get the same result. */
    Pending<Integer> request(Bearer bearer, int offer) {
        Require.inRange("the MTU", offer, AttBearer.DEFAULT_MTU, largest);
        if (!bearer.channel().isFixed()) {
            return bearer.loop().completed(bearer.mtu());
        }
        if (asked == null) {
            // Our client and our server must name the same MTU, 3.4.2.2.
            offered = answered ? offered : offer;
            Pending<Integer> result = bearer.loop().newPending();
            asked = result;
            if (offered == AttBearer.DEFAULT_MTU) { // 23 raises nothing, and some peers fail on the request
                result.complete(offered);
                return result.map(agreed -> agreed);
            }
            bearer.pauseServerValues(true); // until the response, as the peer could not tell which MTU applies to them
            bearer.request(pdu(AttOpcode.EXCHANGE_MTU_REQ))
                    .whenComplete((response, failure) -> onAnswer(bearer, result, response, failure));
        }
        return asked.map(agreed -> bearer.mtu());
    }

    private void onAnswer(
            Bearer bearer, Pending<Integer> result, byte @Nullable [] response, @Nullable Throwable failure) {
        if (response != null) {
            adopt(bearer, response);
        }
        bearer.pauseServerValues(false);
        if (failure == null) {
            result.complete(bearer.mtu());
        } else if (failure instanceof GattException refusal && bearer.isOpen() && isAnswer(refusal.status())) {
            owner.warn(refusal.getMessage() + "; the MTU stays " + bearer.mtu());
            result.complete(bearer.mtu());
        } else {
            result.completeExceptionally(failure);
        }
    }

    private static boolean isAnswer(GattStatus status) {
        return status.isAttError() || status.equals(GattStatus.BAD_RESPONSE);
    }

    private void adopt(Bearer bearer, byte[] response) {
        int theirs = response.length < PDU_SIZE ? 0 : Bytes.u16(response, 1);
        bearer.raiseMtu(Math.min(offered, theirs));
        if (response.length != PDU_SIZE || theirs < AttBearer.DEFAULT_MTU) {
            String fault = response.length != PDU_SIZE ? " is not 3 bytes long" : " names an MTU below 23";
            owner.reportBreach("the peer's " + PduText.describe(response) + fault + "; the MTU is " + bearer.mtu());
        }
    }

    void onRequest(Bearer bearer, ServerHandler server, byte[] bytes, int offset, int length) {
        int request = AttOpcode.EXCHANGE_MTU_REQ.code();
        if (!bearer.channel().isFixed()) { // L2CAP has agreed this bearer's MTU
            bearer.respondError(request, 0, GattStatus.REQUEST_NOT_SUPPORTED);
        } else if (length != PDU_SIZE) {
            bearer.respondError(request, 0, GattStatus.INVALID_PDU);
        } else {
            int theirs = Bytes.u16(bytes, offset + 1);
            if (theirs < AttBearer.DEFAULT_MTU) {
                owner.reportBreach("the peer asks for an MTU of " + theirs + ", but the least is 23");
            }
            server.onExchangeMtu(() -> {
                answered = true;
                bearer.respond(pdu(AttOpcode.EXCHANGE_MTU_RSP));
                bearer.raiseMtu(Math.min(offered, theirs));
            });
        }
    }

    private byte[] pdu(AttOpcode opcode) {
        return new ByteWriter().u8(opcode.code()).u16(offered).toArray();
    }
}
