/* The central's L2CAP: reassembly, and enough signaling and SMP that no host waits. */
#include <string.h>

#include "sink.h"

enum {
    SIGNAL_REJECT = 0x01,
    SIGNAL_DISCONNECT_RESPONSE = 0x07,
    SIGNAL_UPDATE_REQUEST = 0x12,
    SIGNAL_UPDATE_RESPONSE = 0x13,
    SIGNAL_FLOW_CREDIT = 0x16,
};
enum { SMP_FAILED = 0x05, SMP_PAIRING_NOT_SUPPORTED = 0x05 };

static uint8_t frame[L2CAP_HEADER + 0xFFFF];
static size_t collected;

void l2cap_send(unsigned channel, const uint8_t *pdu, size_t length) {
    uint8_t out[L2CAP_HEADER + MIN_MTU] = {LE16(length), LE16(channel)};
    memcpy(out + L2CAP_HEADER, pdu, length);
    controller_send_acl(out, L2CAP_HEADER + length);
}

static void receive_signal(const uint8_t *pdu, size_t length) {
    if (length < 4 || get16(pdu + 2) != length - 4) {
        tally_error(ERROR_MALFORMED, "signaling packet of %zu bytes", length);
        return;
    }
    uint8_t code = pdu[0], id = pdu[1];
    if (code == SIGNAL_UPDATE_REQUEST && length == 12) {
        /* The interval is part of the workload: agree only to a range that includes it. */
        unsigned interval = options.interval / (1250 * MICROSECOND);
        bool refused = interval < get16(pdu + 4) || interval > get16(pdu + 6);
        l2cap_send(CID_SIGNALING, BYTES(SIGNAL_UPDATE_RESPONSE, id, LE16(2), LE16(refused)));
        if (!refused)
            controller_report_update();
    } else if (code != SIGNAL_REJECT && code != SIGNAL_DISCONNECT_RESPONSE && code != SIGNAL_UPDATE_RESPONSE &&
               code != SIGNAL_FLOW_CREDIT) {
        l2cap_send(CID_SIGNALING, BYTES(SIGNAL_REJECT, id, LE16(2), LE16(0) /* not understood */));
    }
}

static void dispatch(unsigned channel, const uint8_t *pdu, size_t length) {
    if (length == 0)
        tally_error(ERROR_MALFORMED, "empty L2CAP frame");
    else if (channel == CID_ATT)
        central_receive(pdu, length);
    else if (channel == CID_SIGNALING)
        receive_signal(pdu, length);
    else if (channel != CID_SMP)
        tally_error(ERROR_MALFORMED, "data on channel 0x%04X, which is not open", channel);
    else if (pdu[0] != SMP_FAILED)
        l2cap_send(CID_SMP, BYTES(SMP_FAILED, SMP_PAIRING_NOT_SUPPORTED));
}

void l2cap_receive(bool first, const uint8_t *data, size_t length) {
    if (first && collected) {
        tally_error(ERROR_MALFORMED, "a frame starts before the last one is complete");
        collected = 0;
    } else if (!first && !collected) {
        tally_error(ERROR_MALFORMED, "continuation fragment without a start");
        return;
    }
    memcpy(frame + collected, data, LESSER(length, sizeof frame - collected));
    collected += length;
    if (collected < L2CAP_HEADER)
        return;

    size_t expected = L2CAP_HEADER + get16(frame);
    if (collected < expected)
        return;
    if (collected == expected)
        dispatch(get16(frame + 2), frame + L2CAP_HEADER, expected - L2CAP_HEADER);
    else
        tally_error(ERROR_MALFORMED, "%zu bytes for an L2CAP frame of %zu", collected, expected);
    collected = 0;
}
