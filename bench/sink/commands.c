/*
 * The HCI commands of a peripheral-only LE controller with legacy advertising.
 * One table decides both what is answered and what Read Local Supported
 * Commands claims, so the two cannot disagree.
 */
#include <stdlib.h>
#include <string.h>

#include "sink.h"

enum { SUCCESS = 0x00, UNKNOWN_COMMAND = 0x01, UNKNOWN_CONNECTION = 0x02, BAD_PARAMETERS = 0x12 };

#define DEFAULT_EVENT_MASK 0x00001FFFFFFFFFFFull
#define DEFAULT_LE_EVENT_MASK 0x1Full
#define CORE_VERSION 0x0B /* 5.2, the first with multiple notifications */
#define MANUFACTURER 0xFFFF
/* Peripheral-initiated feature exchange (bit 3), data length extension (5), 2M PHY (8). */
#define LE_FEATURES 0x28, 0x01, 0, 0, 0, 0, 0, 0

static uint64_t event_mask = DEFAULT_EVENT_MASK, le_event_mask = DEFAULT_LE_EVENT_MASK;
static bool connectable = true;
static uint8_t suggested_length[4] = {LE16(27), LE16(328)};

static void maskable_event(uint8_t code, const uint8_t *parameters, size_t length) {
    if (event_mask >> (code - 1) & 1)
        controller_event(code, parameters, length);
}

void commands_le_event(const uint8_t *parameters, size_t length) {
    if (le_event_mask >> (parameters[0] - 1) & 1)
        maskable_event(EVENT_LE_META, parameters, length);
}

/* Handlers read the parameters at `in` and fill in the zeroed results at `out`. */
#define HANDLER(name) static void name(const uint8_t *in __attribute__((unused)), uint8_t *out __attribute__((unused)))

HANDLER(reset) {
    if (controller_connected()) {
        tally_error(ERROR_LINK_LOST, "the host reset the controller");
        tally_abort();
    }
    event_mask = DEFAULT_EVENT_MASK;
    le_event_mask = DEFAULT_LE_EVENT_MASK;
    connectable = true;
    memcpy(suggested_length, (uint8_t[]){LE16(27), LE16(328)}, sizeof suggested_length);
    controller_advertise(false, false);
}

HANDLER(disconnect) {
    maskable_event(EVENT_DISCONNECTED, BYTES(SUCCESS, LE16(LINK_HANDLE), 0x16 /* by local host */));
    tally_error(ERROR_LINK_LOST, "the host disconnected, reason 0x%02X", in[2]);
    tally_abort();
}

HANDLER(remote_version) {
    maskable_event(EVENT_REMOTE_VERSION, BYTES(SUCCESS, LE16(LINK_HANDLE), CORE_VERSION, LE16(MANUFACTURER), LE16(1)));
}

HANDLER(remote_features) { commands_le_event(BYTES(LE_REMOTE_FEATURES, SUCCESS, LE16(LINK_HANDLE), LE_FEATURES)); }

HANDLER(buffer_size) {
    put16(out, options.acl_size);
    out[2] = (uint8_t)options.acl_count;
}

HANDLER(random_bytes) {
    put32(out, (uint32_t)mrand48());
    put32(out + 4, (uint32_t)mrand48());
}

HANDLER(set_event_mask) { event_mask = get64(in); }
HANDLER(set_le_event_mask) { le_event_mask = get64(in); }
HANDLER(advertising_parameters) { connectable = in[4] != 2 && in[4] != 3; }
HANDLER(advertising_enable) { controller_advertise(in[0], connectable); }
HANDLER(read_suggested) { memcpy(out, suggested_length, sizeof suggested_length); }
HANDLER(write_suggested) { memcpy(suggested_length, in, sizeof suggested_length); }
HANDLER(read_phy) { out[0] = out[1] = options.air_mbit == 1 ? 1 : 2; }
HANDLER(set_phy) { controller_report_phy(); } /* the central keeps its own choice */
HANDLER(supported_commands);

enum style {
    PLAIN,     /* Command Complete */
    ON_LINK,   /* takes a connection handle; Command Complete repeats it */
    PROCEDURE, /* takes a connection handle; Command Status, then the handler's event */
};

#define BIT(octet, bit) ((octet)*8 + (bit)) /* place in the supported-commands bitmap */
#define NO_BIT (-1)
#define CONSTANT(...) sizeof((uint8_t[]){__VA_ARGS__}), (const uint8_t[]){__VA_ARGS__}, NULL
#define COMPUTED(result_bytes, handler) result_bytes, NULL, handler
#define ACCEPTED 0, NULL, NULL

static const struct command {
    unsigned opcode;
    int bit;
    enum style style;
    size_t parameter_bytes, result_bytes;
    const uint8_t *constant;
    void (*handler)(const uint8_t *in, uint8_t *out);
} commands[] = {
    {0x0406, BIT(0, 5), PROCEDURE, 3, COMPUTED(0, disconnect)},
    {0x041D, BIT(2, 7), PROCEDURE, 2, COMPUTED(0, remote_version)},
    {0x0C01, BIT(5, 6), PLAIN, 8, COMPUTED(0, set_event_mask)},
    {0x0C03, BIT(5, 7), PLAIN, 0, COMPUTED(0, reset)},
    {0x0C63, BIT(22, 2), PLAIN, 8, ACCEPTED},       /* event mask page 2 */
    {0x0C6C, BIT(24, 5), PLAIN, 0, CONSTANT(1, 0)}, /* read LE host support */
    {0x0C6D, BIT(24, 6), PLAIN, 2, ACCEPTED},       /* write LE host support */
    {0x1001, BIT(14, 3), PLAIN, 0,                  /* local version */
     CONSTANT(CORE_VERSION, LE16(1), CORE_VERSION, LE16(MANUFACTURER), LE16(1))},
    {0x1002, NO_BIT, PLAIN, 0, COMPUTED(64, supported_commands)},
    {0x1003, BIT(14, 5), PLAIN, 0, CONSTANT(0, 0, 0, 0, 0x60, 0, 0, 0)},    /* LE, no BR/EDR */
    {0x1009, BIT(15, 1), PLAIN, 0, CONSTANT(0x01, 0, 0, 0x4B, 0x4E, 0x02)}, /* address */
    {0x1405, BIT(15, 5), ON_LINK, 2, CONSTANT((uint8_t)-50)},               /* RSSI */
    {0x2001, BIT(25, 0), PLAIN, 8, COMPUTED(0, set_le_event_mask)},
    {0x2002, BIT(25, 1), PLAIN, 0, COMPUTED(3, buffer_size)},
    {0x2003, BIT(25, 2), PLAIN, 0, CONSTANT(LE_FEATURES)},
    {0x2005, BIT(25, 4), PLAIN, 6, ACCEPTED}, /* random address */
    {0x2006, BIT(25, 5), PLAIN, 15, COMPUTED(0, advertising_parameters)},
    {0x2007, BIT(25, 6), PLAIN, 0, CONSTANT(0)}, /* advertising power */
    {0x2008, BIT(25, 7), PLAIN, 32, ACCEPTED},   /* advertising data */
    {0x2009, BIT(26, 0), PLAIN, 32, ACCEPTED},   /* scan response data */
    {0x200A, BIT(26, 1), PLAIN, 1, COMPUTED(0, advertising_enable)},
    {0x200F, BIT(26, 6), PLAIN, 0, CONSTANT(8)}, /* accept list: size */
    {0x2010, BIT(26, 7), PLAIN, 0, ACCEPTED},    /* accept list: clear */
    {0x2011, BIT(27, 0), PLAIN, 7, ACCEPTED},    /* accept list: add */
    {0x2012, BIT(27, 1), PLAIN, 7, ACCEPTED},    /* accept list: remove */
    {0x2016, BIT(27, 5), PROCEDURE, 2, COMPUTED(0, remote_features)},
    {0x2018, BIT(27, 7), PLAIN, 0, COMPUTED(8, random_bytes)},
    {0x201C, BIT(28, 3), PLAIN, 0, CONSTANT(0x87, 0, 0, 0, 0, 0, 0, 0)}, /* states */
    {0x2022, BIT(33, 6), ON_LINK, 6, ACCEPTED},                          /* set data length */
    {0x2023, BIT(33, 7), PLAIN, 0, COMPUTED(4, read_suggested)},
    {0x2024, BIT(34, 0), PLAIN, 4, COMPUTED(0, write_suggested)},
    {0x202F, BIT(35, 3), PLAIN, 0, /* maximum data length */
     CONSTANT(LE16(LINK_OCTETS), LE16(LINK_MICROS), LE16(LINK_OCTETS), LE16(LINK_MICROS))},
    {0x2030, BIT(35, 4), ON_LINK, 2, COMPUTED(2, read_phy)},
    {0x2031, BIT(35, 5), PLAIN, 3, ACCEPTED}, /* default PHY */
    {0x2032, BIT(35, 6), PROCEDURE, 7, COMPUTED(0, set_phy)},
};

HANDLER(supported_commands) {
    for (const struct command *c = commands; c < commands + COUNT(commands); c++)
        if (c->bit != NO_BIT)
            out[c->bit / 8] |= 1 << c->bit % 8;
}

static const struct command *find(unsigned opcode) {
    for (const struct command *c = commands; c < commands + COUNT(commands); c++)
        if (c->opcode == opcode)
            return c;
    return NULL;
}

void commands_execute(unsigned opcode, const uint8_t *parameters, size_t length) {
    const struct command *command = find(opcode);
    if (!command) {
        controller_event(EVENT_COMMAND_COMPLETE, BYTES(1, LE16(opcode), UNKNOWN_COMMAND));
        return;
    }

    uint8_t status = SUCCESS;
    if (length != command->parameter_bytes)
        status = BAD_PARAMETERS;
    else if (command->style != PLAIN && (!controller_connected() || get16(parameters) != LINK_HANDLE))
        status = UNKNOWN_CONNECTION;

    if (command->style == PROCEDURE) {
        controller_event(EVENT_COMMAND_STATUS, BYTES(status, 1, LE16(opcode)));
        if (status == SUCCESS)
            command->handler(parameters, NULL);
        return;
    }

    uint8_t reply[255] = {1, LE16(opcode), status};
    uint8_t *results = reply + 4;
    if (command->style == ON_LINK) {
        memcpy(results, parameters, LESSER(length, 2));
        results += 2;
    }
    if (status == SUCCESS && command->constant)
        memcpy(results, command->constant, command->result_bytes);
    if (status == SUCCESS && command->handler)
        command->handler(parameters, results);
    controller_event(EVENT_COMMAND_COMPLETE, reply, results - reply + command->result_bytes);
}
