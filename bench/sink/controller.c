/* The controller's data path: H4 framing, ACL credits, and the one connection. */
#include <string.h>

#include "sink.h"

/* The pause before the central connects, and again before its first request. */
#define CENTRAL_DELAY (25 * MILLISECOND)

static uint8_t input[2 * (ACL_HEADER + 0xFFFF)]; /* any H4 packet fits */
static size_t input_length;

static bool connected, withholding;
static nanos first_advertising = NEVER, connect_at = NEVER, discover_at = NEVER;

static unsigned outstanding; /* packets read whose credit is not yet written */
static unsigned batch;       /* unpaced: packets consumed since the last credit event */

void controller_event(uint8_t code, const uint8_t *parameters, size_t length) {
    uint8_t packet[3 + 255] = {H4_EVENT, code, (uint8_t)length};
    memcpy(packet + 3, parameters, length);
    uart_send(packet, 3 + length, 0);
}

/* The central's requests and responses are short, so there is no fragmentation this way. */
void controller_send_acl(const uint8_t *data, size_t length) {
    uint8_t packet[ACL_HEADER + L2CAP_HEADER + MIN_MTU] = {H4_ACL, LE16(LINK_HANDLE | ACL_START_TO_HOST), LE16(length)};
    memcpy(packet + ACL_HEADER, data, length);
    uart_send(packet, ACL_HEADER + length, 0);
}

void controller_complete(unsigned packets) {
    traffic.acl_packets += packets;
    if (packets && !withholding)
        uart_send(BYTES(H4_EVENT, EVENT_COMPLETED_PACKETS, 5, 1, LE16(LINK_HANDLE), LE16(packets)), packets);
}

void controller_withhold_credits(void) { withholding = true; }

void controller_advertise(bool enabled, bool connectable) {
    if (enabled && first_advertising == NEVER)
        first_advertising = timeline_now();
    connect_at = enabled && connectable && !connected ? timeline_now() + CENTRAL_DELAY : NEVER;
}

bool controller_connected(void) { return connected; }

nanos controller_first_advertising(void) { return first_advertising; }

/* Interval, latency and supervision timeout, as connection events carry them. */
#define LINK_TIMING LE16(options.interval / (1250 * MICROSECOND)), LE16(0), LE16(1000)

void controller_report_update(void) {
    commands_le_event(BYTES(LE_CONNECTION_UPDATED, 0, LE16(LINK_HANDLE), LINK_TIMING));
}

void controller_report_phy(void) {
    uint8_t phy = options.air_mbit == 1 ? 1 : 2;
    commands_le_event(BYTES(LE_PHY_UPDATED, 0, LE16(LINK_HANDLE), phy, phy));
}

static void connect_central(void) {
    connected = true;
    commands_le_event(BYTES(LE_CONNECTED, 0, LE16(LINK_HANDLE), 1 /* peripheral role */, 1 /* random address */, 0x02,
                            0x00, 0x00, 0x4B, 0x4E, 0xD1, LINK_TIMING, 0 /* clock accuracy */));
}

/* The central sets up data length and PHY by itself, so every host gets the same link. */
static void begin_discovery(void) {
    commands_le_event(BYTES(LE_DATA_LENGTH_CHANGED, LE16(LINK_HANDLE), LE16(LINK_OCTETS), LE16(LINK_MICROS),
                            LE16(LINK_OCTETS), LE16(LINK_MICROS)));
    if (options.air_mbit != 1)
        controller_report_phy();
    central_start();
}

static void receive_acl(unsigned header, const uint8_t *data, size_t length, nanos arrival) {
    if (!connected || (header & ACL_HANDLE_MASK) != LINK_HANDLE) {
        tally_error(ERROR_MALFORMED, "ACL data for unknown handle 0x%03X", header & ACL_HANDLE_MASK);
        return;
    }
    if (++outstanding > options.acl_count)
        tally_error(ERROR_CREDIT_OVERRUN, "%u packets outstanding, %u granted", outstanding, options.acl_count);
    if (length > options.acl_size)
        tally_error(ERROR_OVERSIZE_FRAGMENT, "%zu bytes, buffers hold %u", length, options.acl_size);

    bool first = (header & ACL_BOUNDARY_MASK) != ACL_CONTINUATION;
    if (air_running()) {
        air_enqueue(first, data, length, arrival);
    } else {
        l2cap_receive(first, data, length);
        batch++;
    }
}

/* Handles the packet at p and returns its size, or 0 if it is not complete yet. */
static size_t receive_packet(const uint8_t *p, size_t available) {
    if (p[0] != H4_COMMAND && p[0] != H4_ACL) {
        tally_error(ERROR_MALFORMED, "H4 packet type 0x%02X", p[0]);
        tally_abort(); /* H4 has no way to find the next packet */
        return 0;
    }
    size_t header = p[0] == H4_ACL ? ACL_HEADER : 4;
    if (available < header)
        return 0;
    size_t length = p[0] == H4_ACL ? get16(p + 3) : p[3];
    if (available < header + length)
        return 0;

    nanos arrival = uart_arrival(header + length);
    if (p[0] == H4_ACL)
        receive_acl(get16(p + 1), p + header, length, arrival);
    else
        commands_execute(get16(p + 1), p + header, length);
    return header + length;
}

static void receive_batch(void) {
    size_t used = 0, size;
    while (used < input_length && (size = receive_packet(input + used, input_length - used)))
        used += size;
    input_length -= used;
    memmove(input, input + used, input_length);

    traffic.reads++;
    controller_complete(batch);
    batch = 0;
}

void controller_step(nanos deadline) {
    writer_step();
    deadline = LESSER(deadline, air_deadline());
    deadline = LESSER(deadline, LESSER(connect_at, discover_at));
    size_t count = uart_read(input + input_length, sizeof input - input_length, deadline);
    input_length += count;
    if (count)
        receive_batch();

    if (timeline_now() >= connect_at) {
        connect_at = NEVER;
        discover_at = timeline_now() + CENTRAL_DELAY;
        connect_central();
    }
    if (timeline_now() >= discover_at) {
        discover_at = NEVER;
        begin_discovery();
    }
    air_step();
    outstanding -= uart_flush();
}
