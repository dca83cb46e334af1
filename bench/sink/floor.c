/*
 * floor: the least a host can do and still stream to hci-sink. It brings the
 * controller up, serves a fixed database, and then answers every read with one
 * write that spends all its credits on copies of a pre-built notification.
 * In the sink's receive mode it is a bare read loop that counts Write Commands.
 * Its figures are the cost of the pty and the sink themselves.
 *
 * With a FAULT it breaks one rule on purpose, to show that the sink notices.
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "wire.h"

static enum fault {
    NONE,
    SKIP,
    REPEAT,
    SWAP,
    OVERRUN,
    OVERSIZE,
    OVER_MTU,
    MULTI_UNASKED,
    MULTI_SINGLE,
    STRAY,
    BAD_LENGTH,
    DISCONNECT,
    EXIT,
    SILENT,
    SLOW,
    FAULTS
} fault;

static const char *const fault_names[FAULTS] = {
    "none",         "skip",  "repeat",     "swap",       "overrun", "oversize", "over-mtu", "multi-unasked",
    "multi-single", "stray", "bad-length", "disconnect", "exit",    "silent",   "slow",
};

enum { FAULT_AT = 20 }; /* the sequence number at which one-time faults strike */

/* The database: the GATT service, and a service 0xFFF0 with the stream, 0xFFF1. */
enum {
    GATT_SERVICE = 1,
    FEATURES_DECLARATION,
    FEATURES_VALUE,
    STREAM_SERVICE,
    STREAM_DECLARATION,
    STREAM_VALUE,
    STREAM_CONFIGURATION
};

enum { OPCODE_DISCONNECT = 0x0406, OPCODE_BUFFER_SIZE = 0x2002 };

/* An L2CAP frame, and how much of it has gone out. */
struct frame {
    size_t length, sent;
    uint8_t bytes[L2CAP_HEADER + MAX_MTU + 1];
};

static int port;
static unsigned link_handle, credits, fragment_size, mtu = MIN_MTU, value_bytes;
static bool multi, streaming;
static struct frame reply, notification;
static size_t first_value, value_stride; /* where the values lie in the notification */
static uint32_t sequence, received;

static void write_all(const uint8_t *bytes, size_t length) {
    for (ssize_t count; length; bytes += count, length -= count)
        if ((count = write(port, bytes, length)) < 0)
            err(1, "write");
}

/* Sends the next command of the bring-up, if any is left. */
static void bring_up(void) {
    static const uint8_t script[][4 + 15] = {
        {H4_COMMAND, LE16(0x0C03), 0},                               /* reset */
        {H4_COMMAND, LE16(0x0C01), 8, 0x10, 0, 0, 0, 0, 0, 0, 0x20}, /* unmask LE events */
        {H4_COMMAND, LE16(OPCODE_BUFFER_SIZE), 0},
        {H4_COMMAND, LE16(0x2006), 15, LE16(160), LE16(160), [17] = 7}, /* connectable */
        {H4_COMMAND, LE16(0x200A), 1, 1},                               /* advertise */
    };
    static size_t done;
    if (done < COUNT(script)) {
        write_all(script[done], 4 + script[done][3]);
        done++;
    }
}

static void seal(struct frame *frame, size_t pdu_bytes) {
    put16(frame->bytes, pdu_bytes);
    put16(frame->bytes + 2, CID_ATT);
    frame->length = L2CAP_HEADER + pdu_bytes;
}

static void respond(const uint8_t *pdu, size_t length) {
    memcpy(reply.bytes + L2CAP_HEADER, pdu, length);
    seal(&reply, length);
    reply.sent = 0;
}

/* Builds the one notification; from here on only its sequence numbers change. */
static void build_notification(void) {
    uint8_t *pdu = notification.bytes + L2CAP_HEADER;
    unsigned handle = fault == STRAY ? FEATURES_VALUE : STREAM_VALUE;
    size_t room = mtu - NOTIFY_HEADER;
    size_t size = fault == OVER_MTU ? room + 1 : LESSER(value_bytes, room);
    size_t tuples = multi || fault == MULTI_UNASKED ? (mtu - 1) / (TUPLE_HEADER + size) : 0;

    value_stride = TUPLE_HEADER + size;
    if (tuples < 2) {
        pdu[0] = ATT_NOTIFICATION;
        put16(pdu + 1, handle);
        first_value = L2CAP_HEADER + NOTIFY_HEADER;
        seal(&notification, NOTIFY_HEADER + size);
    } else {
        if (fault == MULTI_SINGLE)
            tuples = 1;
        pdu[0] = ATT_MULTI_NOTIFICATION;
        for (size_t i = 0; i < tuples; i++) {
            put16(pdu + 1 + i * value_stride, handle);
            put16(pdu + 3 + i * value_stride, size);
        }
        first_value = L2CAP_HEADER + 1 + TUPLE_HEADER;
        seal(&notification, 1 + tuples * value_stride);
    }
    if (fault == BAD_LENGTH)
        notification.length++;
    notification.sent = notification.length;
}

static uint32_t next_number(void) {
    uint32_t number = sequence++;
    if (fault == NONE || number < FAULT_AT)
        return number;
    switch (fault) {
    case SKIP:
        return number + 1;
    case REPEAT:
        return number - 1;
    case SWAP:
        return number <= FAULT_AT + 1 ? 2 * FAULT_AT + 1 - number : number;
    case EXIT:
        exit(0);
    case DISCONNECT:
        if (number == FAULT_AT)
            write_all(BYTES(H4_COMMAND, LE16(OPCODE_DISCONNECT), 3, LE16(link_handle), 0x13));
        return number;
    default:
        return number;
    }
}

/* Counts a written value if it is whole and the next in order. A fault changes which number is due. */
static void take_value(const uint8_t *value, size_t length) {
    uint32_t due = next_number();
    if (length == value_bytes && get32(value) == due && get32(value + length - SEQUENCE_BYTES) == due)
        received++;
}

/* Just enough ATT for the requests that hci-sink makes. */
static void serve(const uint8_t *pdu, size_t length) {
    uint8_t request = pdu[0], response = ATT_RESPONSE_TO(request);
    unsigned field = get16(pdu + 1); /* an MTU, a handle, or the start of a range */

    if (request == ATT_WRITE_COMMAND && field == STREAM_VALUE) {
        take_value(pdu + WRITE_HEADER, length - WRITE_HEADER);
    } else if (request == ATT_READ && field == STREAM_VALUE) {
        if (fault != SILENT)
            respond(BYTES(response, LE16(received), LE16(received >> 16)));
    } else if (request == ATT_MTU) {
        mtu = LESSER(field, MAX_MTU);
        respond(BYTES(response, LE16(MAX_MTU)));
    } else if (request == ATT_READ_BY_GROUP_TYPE && field == GATT_SERVICE) {
        respond(BYTES(response, 6, LE16(GATT_SERVICE), LE16(FEATURES_VALUE), LE16(0x1801), LE16(STREAM_SERVICE),
                      LE16(STREAM_CONFIGURATION), LE16(0xFFF0)));
    } else if (request == ATT_READ_BY_TYPE && field == GATT_SERVICE) {
        respond(BYTES(response, 7, LE16(FEATURES_DECLARATION), 0x0A /* read, write */, LE16(FEATURES_VALUE),
                      LE16(UUID_CLIENT_FEATURES)));
    } else if (request == ATT_READ_BY_TYPE && field == STREAM_SERVICE) {
        respond(BYTES(response, 7, LE16(STREAM_DECLARATION), PROPERTY_READ | PROPERTY_WRITE_COMMAND | PROPERTY_NOTIFY,
                      LE16(STREAM_VALUE), LE16(0xFFF1)));
    } else if (request == ATT_FIND_INFORMATION && field == STREAM_CONFIGURATION) {
        respond(BYTES(response, 1, LE16(STREAM_CONFIGURATION), LE16(UUID_CLIENT_CONFIGURATION)));
    } else if (request == ATT_WRITE && field == FEATURES_VALUE) {
        multi = pdu[3] & FEATURE_MULTI_NOTIFICATION;
        respond(BYTES(response));
    } else if (request == ATT_WRITE && field == STREAM_CONFIGURATION) {
        build_notification();
        streaming = fault != SILENT;
        respond(BYTES(response));
    } else {
        respond(BYTES(ATT_ERROR, request, LE16(field), ATT_NOT_FOUND));
    }
}

static void on_event(uint8_t code, const uint8_t *p) {
    if (code == EVENT_COMPLETED_PACKETS) {
        credits += get16(p + 3);
    } else if (code == EVENT_LE_META && p[0] == LE_CONNECTED) {
        link_handle = get16(p + 2);
    } else if (code == EVENT_COMMAND_COMPLETE) {
        if (get16(p + 1) == OPCODE_BUFFER_SIZE) {
            fragment_size = get16(p + 4) + (fault == OVERSIZE);
            credits = p[6] + (fault == OVERRUN);
        }
        bring_up();
    }
}

/* Blocks for one read, and handles every complete packet in it. */
static void receive(void) {
    static uint8_t input[4096];
    static size_t held;
    ssize_t count = read(port, input + held, sizeof input - held);
    if (count <= 0)
        errx(1, "the port has closed");

    const uint8_t *p = input, *end = input + held + count;
    while (end - p >= ACL_HEADER) { /* the sink sends nothing shorter */
        ptrdiff_t size = p[0] == H4_ACL ? ACL_HEADER + get16(p + 3) : 3u + p[2];
        if (end - p < size)
            break;
        if (p[0] == H4_ACL)
            serve(p + ACL_HEADER + L2CAP_HEADER, get16(p + ACL_HEADER));
        else
            on_event(p[1], p + 3);
        p += size;
    }
    held = end - p;
    memmove(input, p, held);
}

/* The frame that the next fragment comes from, or NULL if there is nothing to send. */
static struct frame *next_frame(void) {
    if (notification.sent < notification.length)
        return &notification;
    if (reply.sent < reply.length)
        return &reply;
    if (!streaming)
        return NULL;
    for (size_t at = first_value; at < notification.length; at += value_stride)
        put32(notification.bytes + at, next_number());
    notification.sent = 0;
    return &notification;
}

/* Spends every credit in a single write. */
static void transmit(void) {
    static uint8_t batch[256 * (ACL_HEADER + sizeof reply.bytes)];
    uint8_t *p = batch;
    for (struct frame *frame; credits && (frame = next_frame()); credits--) {
        size_t size = LESSER(frame->length - frame->sent, fragment_size);
        p[0] = H4_ACL;
        put16(p + 1, link_handle | (frame->sent ? ACL_CONTINUATION : 0));
        put16(p + 3, size);
        memcpy(p + ACL_HEADER, frame->bytes + frame->sent, size);
        frame->sent += size;
        p += ACL_HEADER + size;
    }
    write_all(batch, p - batch);
}

int main(int argc, char **argv) {
    if (argc < 3 || argc > 4)
        errx(2, "usage: floor PTY VALUE_BYTES [FAULT]");
    value_bytes = atoi(argv[2]);
    if (value_bytes < SEQUENCE_BYTES || value_bytes > 512)
        errx(2, "VALUE_BYTES is from 4 to 512");
    while (argc == 4 && strcmp(argv[3], fault_names[fault]))
        if (++fault == FAULTS)
            errx(2, "unknown fault %s", argv[3]);
    if ((port = open(argv[1], O_RDWR | O_NOCTTY)) < 0) /* the sink has made it raw */
        err(2, "%s", argv[1]);

    bring_up();
    for (;;) {
        receive();
        if (fault == SLOW)
            usleep(15000); /* breaks no rule, but lets a paced queue run dry */
        transmit();
    }
}
