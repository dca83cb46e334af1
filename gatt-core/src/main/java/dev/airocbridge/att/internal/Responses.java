package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.util.Bytes;

/** Matches a bearer's incoming responses to what waits for them, Core Vol 3, Part F, 3.3.2. Stack thread. */
final class Responses {
    private static final int ERROR_RSP_SIZE = 5;

    private final Bearers owner;
    private final Transactions requests;
    private final Transactions indications;
    private int lastAnswered = Transactions.NONE;

    Responses(Bearers owner, Transactions requests, Transactions indications) {
        this.owner = owner;
        this.requests = requests;
        this.indications = indications;
    }

    void onResponse(byte[] pdu) {
        int opcode = Bytes.u8(pdu, 0);
        int asked = requests.outstandingOpcode();
        if (opcode == AttOpcode.ERROR_RSP.code()) {
            onError(pdu, asked);
        } else if (opcode == asked + 1) {
            if (pdu.length > 1
                    && (asked == AttOpcode.WRITE_REQ.code() || asked == AttOpcode.EXECUTE_WRITE_REQ.code())) {
                owner.reportBreach("the peer pads its " + PduText.name(opcode) + "; the extra bytes are ignored");
            }
            lastAnswered = asked;
            requests.finish(answer -> answer.complete(pdu));
        } else {
            ignore(PduText.name(opcode));
        }
    }

    /**
     * Handles an Error Response. Unfinished firmware puts a wrong request opcode in it, so it counts as the answer
     * unless it names something else that we sent. Waiting longer would only lose the link after 30 s.
     */
    private void onError(byte[] pdu, int asked) {
        int named = pdu.length > 1 ? Bytes.u8(pdu, 1) : asked;
        if (named == indications.outstandingOpcode() && named != Transactions.NONE) {
            owner.reportBreach("the peer answers an indication with an Error Response in place of a confirmation");
            refuse(indications, pdu);
        } else if (asked == Transactions.NONE || (named != asked && (named == lastAnswered || isNoRequest(named)))) {
            ignore(PduText.describe(pdu));
        } else {
            if (named != asked) {
                owner.reportBreach("the peer's Error Response to " + PduText.name(asked) + " names "
                        + PduText.name(named) + "; it is taken as the answer all the same");
            }
            lastAnswered = asked;
            refuse(requests, pdu);
        }
    }

    private static boolean isNoRequest(int opcode) {
        return AttOpcode.of(opcode)
                .filter(known -> switch (known) {
                    case WRITE_CMD,
                            SIGNED_WRITE_CMD,
                            HANDLE_VALUE_NTF,
                            MULTIPLE_HANDLE_VALUE_NTF,
                            HANDLE_VALUE_IND,
                            HANDLE_VALUE_CFM,
                            EXCHANGE_MTU_RSP -> true;
                    default -> false;
                })
                .isPresent();
    }

    private void refuse(Transactions waiting, byte[] pdu) {
        String what = "the peer refused " + waiting.describeOutstanding();
        GattException refusal;
        if (pdu.length < ERROR_RSP_SIZE || pdu[4] == 0) { // the reserved code 0 must not pass for success
            String fault = pdu.length < ERROR_RSP_SIZE ? "an answer that is too short" : "the reserved error code 0x00";
            what += " with " + fault + ", " + PduText.describe(pdu);
            owner.reportBreach(what);
            refusal = waiting.failure(GattStatus.BAD_RESPONSE, 0, what, null);
        } else {
            if (pdu.length > ERROR_RSP_SIZE) {
                owner.reportBreach("the peer pads its Error Response; the extra bytes are ignored");
            }
            refusal = waiting.failure(GattStatus.of(Bytes.u8(pdu, 4)), Bytes.u16(pdu, 2), what, null);
        }
        waiting.finish(answer -> answer.completeExceptionally(refusal));
    }

    private void ignore(String response) {
        int asked = requests.outstandingOpcode();
        owner.reportBreach("the peer sent " + response + " while "
                + (asked == Transactions.NONE ? "no request" : PduText.name(asked)) + " was waiting; it is ignored");
    }
}
