/*
 * The radio of the paced mode: an unencrypted link that never loses a packet.
 *
 * A connection event opens at every interval and consists of exchanges: one data
 * packet and one empty acknowledgement, each followed by the inter-frame space.
 * It closes when nothing is ready to send, or when the next exchange would run
 * into the next event. A packet's credit is freed when its last exchange ends.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "sink.h"

#define INTER_FRAME_SPACE (150 * MICROSECOND)

struct packet {
    struct packet *next;
    nanos ready; /* when the UART has delivered all of it */
    bool first;
    size_t length, sent;
    uint8_t data[];
};

static struct packet *head, **tail = &head;
static nanos next_action = NEVER, next_event;
static bool exchanging; /* a piece of head is in the air until next_action */

static nanos exchange_time(size_t payload) {
    size_t preamble = options.air_mbit;
    size_t envelope = preamble + 4 /* access address */ + 2 /* header */ + 3 /* CRC */;
    nanos byte_time = 8 * MICROSECOND / options.air_mbit;
    return (nanos)(envelope + payload + envelope) * byte_time + 2 * INTER_FRAME_SPACE;
}

void air_start(void) {
    next_action = timeline_now();
    next_event = next_action + options.interval;
}

bool air_running(void) { return next_action != NEVER; }

nanos air_deadline(void) { return next_action; }

void air_enqueue(bool first, const uint8_t *data, size_t length, nanos ready) {
    struct packet *packet = malloc(sizeof *packet + length);
    if (!packet)
        err(EXIT_CANNOT_RUN, "malloc");
    *packet = (struct packet){.ready = ready, .first = first, .length = length};
    memcpy(packet->data, data, length);
    *tail = packet;
    tail = &packet->next;
}

static void deliver_head(void) {
    struct packet *packet = head;
    if (!(head = packet->next))
        tail = &head;
    l2cap_receive(packet->first, packet->data, packet->length);
    controller_complete(1);
    free(packet);
}

/* The timeline stops at every next_action, so what is queued here is dated exactly. */
void air_step(void) {
    while (next_action <= timeline_now()) {
        if (exchanging && head->sent == head->length)
            deliver_head();

        size_t piece = head ? LESSER(head->length - head->sent, LINK_OCTETS) : 0;
        exchanging = head && head->ready <= next_action && next_action + exchange_time(piece) <= next_event;
        if (exchanging) {
            head->sent += piece;
            next_action += exchange_time(piece);
        } else {
            next_action = next_event;
            next_event += options.interval;
        }
    }
}

/* ATT PDUs of one size per second, if the controller's queue never runs dry. */
static double pdu_rate(size_t pdu_bytes) {
    enum { EVENTS = 1000 }; /* a PDU may straddle events, so average over many */
    size_t frame = L2CAP_HEADER + pdu_bytes;
    long events = 0, pdus = 0;

    for (nanos used = 0; events < EVENTS; pdus += events < EVENTS) {
        for (size_t at = 0, piece; at < frame; at += piece) {
            size_t left_in_fragment = options.acl_size - at % options.acl_size;
            piece = LESSER(LESSER(frame - at, left_in_fragment), LINK_OCTETS);
            if (used + exchange_time(piece) > options.interval) {
                events++;
                used = 0;
            }
            used += exchange_time(piece);
        }
    }
    size_t fragments = (frame + options.acl_size - 1) / options.acl_size;
    double by_air = (double)pdus * SECOND / (EVENTS * options.interval);
    double by_uart = (double)SECOND / uart_duration(frame + fragments * ACL_HEADER);
    return LESSER(by_air, by_uart);
}

/*
 * The goodput of the best uniform packing that the options allow, whether or not
 * the host used it. Credits and bridge latency are left out: the share shows their cost.
 */
double air_limit(unsigned value_bytes, unsigned mtu) {
    double best = pdu_rate(NOTIFY_HEADER + value_bytes);
    size_t tuple = TUPLE_HEADER + value_bytes;
    for (size_t tuples = 2; options.multi && 1 + tuples * tuple <= mtu; tuples++) {
        double rate = tuples * pdu_rate(1 + tuples * tuple);
        best = GREATER(best, rate);
    }
    return best * value_bytes;
}
