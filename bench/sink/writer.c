/*
 * The central's stream in receive mode: numbered Write Commands, as fast as the pty takes them.
 * It pauses to read the host's count, which has to equal the number of values written.
 */
#include "sink.h"

enum { QUEUED = 32 }; /* packets kept ready, so that each write can fill the pty */

static uint8_t packet[ACL_HEADER + LINK_OCTETS];
static uint64_t written, confirmed;
static bool writing;

void writer_resume(void) { writing = true; }

void writer_pause(void) { writing = false; }

void writer_step(void) {
    if (!writing)
        return;
    size_t size = options.receive_bytes, pdu_bytes = WRITE_HEADER + size;
    uint8_t *frame = packet + ACL_HEADER, *pdu = frame + L2CAP_HEADER, *value = pdu + WRITE_HEADER;
    packet[0] = H4_ACL;
    put16(packet + 1, LINK_HANDLE | ACL_START_TO_HOST);
    put16(packet + 3, L2CAP_HEADER + pdu_bytes);
    put16(frame, pdu_bytes);
    put16(frame + 2, CID_ATT);
    pdu[0] = ATT_WRITE_COMMAND;
    put16(pdu + 1, central_value_handle());
    for (; uart_waiting() < QUEUED; written++) {
        put32(value, (uint32_t)written);
        put32(value + size - SEQUENCE_BYTES, (uint32_t)written);
        uart_send(packet, ACL_HEADER + L2CAP_HEADER + pdu_bytes, 0);
    }
}

void writer_confirm(uint32_t count) {
    if (count != (uint32_t)written) {
        tally_error(ERROR_WRONG_COUNT, "the host counted %u of %u values", count, (uint32_t)written);
        tally_abort();
        return;
    }
    traffic.values += written - confirmed;
    traffic.payload_bytes += (written - confirmed) * options.receive_bytes;
    confirmed = written;
}
