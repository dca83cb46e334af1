/* The remote GATT client: MTU exchange, discovery, then listening or, in receive mode, reading the count. */
#include <string.h>

#include "sink.h"

enum { MAX_SERVICES = 256, LAST_HANDLE = 0xFFFF };

/* Each step has one request outstanding. */
static enum step {
    IDLE,
    EXCHANGE_MTU,
    FIND_SERVICES,
    FIND_CHARACTERISTICS,
    FIND_CONFIGURATION,
    WRITE_FEATURES,
    SUBSCRIBE,
    LISTEN,
    WRITE_VALUES,
    READ_COUNT
} step;

static const struct {
    uint8_t request;
    const char *activity;
} steps[] = {
    [IDLE] = {0, "waiting for connectable advertising"},
    [EXCHANGE_MTU] = {ATT_MTU, "exchanging the MTU"},
    [FIND_SERVICES] = {ATT_READ_BY_GROUP_TYPE, "discovering services"},
    [FIND_CHARACTERISTICS] = {ATT_READ_BY_TYPE, "discovering characteristics"},
    [FIND_CONFIGURATION] = {ATT_FIND_INFORMATION, "discovering descriptors"},
    [WRITE_FEATURES] = {ATT_WRITE, "writing Client Supported Features"},
    [SUBSCRIBE] = {ATT_WRITE, "subscribing"},
    [LISTEN] = {0, "listening"},
    [WRITE_VALUES] = {0, "writing values"},
    [READ_COUNT] = {ATT_READ, "reading the count"},
};

static struct { unsigned first, last; } services[MAX_SERVICES];
static size_t service_count, service; /* found so far; being searched */
static unsigned cursor;               /* first handle of the search under way */

static unsigned mtu = MIN_MTU;
static unsigned value_handle, last_descriptor, configuration_handle, features_handle;
static bool multi_enabled;

bool central_ready(void) { return step == LISTEN || step == WRITE_VALUES; }
unsigned central_value_handle(void) { return value_handle; }
bool central_multi_enabled(void) { return multi_enabled; }
unsigned central_mtu(void) { return mtu; }
const char *central_activity(void) { return steps[step].activity; }

static void give_up(const char *why) {
    tally_error(ERROR_SETUP, "%s while %s", why, central_activity());
    tally_abort();
}

static struct uuid short_uuid(unsigned value) {
    return (struct uuid){{0xFB, 0x34, 0x9B, 0x5F, 0x80, 0, 0, 0x80, 0, 0x10, 0, 0, LE16(value), 0, 0}};
}

/* Compares a UUID of 2 or 16 bytes from a PDU. */
static bool is_uuid(const uint8_t *bytes, size_t length, struct uuid wanted) {
    struct uuid widened = short_uuid(get16(bytes));
    return memcmp(length == 2 ? widened.bytes : bytes, wanted.bytes, sizeof wanted.bytes) == 0;
}

/* ---- Requests. A search with nothing left to ask goes on to the next step. ---- */

static void subscribe(void) {
    step = SUBSCRIBE;
    l2cap_send(CID_ATT, BYTES(ATT_WRITE, LE16(configuration_handle), LE16(1)));
}

static void write_features(void) {
    step = WRITE_FEATURES;
    if (options.multi && features_handle)
        l2cap_send(CID_ATT, BYTES(ATT_WRITE, LE16(features_handle), FEATURE_MULTI_NOTIFICATION));
    else
        subscribe();
}

static void find_configuration(unsigned from) {
    step = FIND_CONFIGURATION;
    cursor = from;
    if (configuration_handle)
        write_features();
    else if (from > last_descriptor)
        give_up("no Client Characteristic Configuration");
    else
        l2cap_send(CID_ATT, BYTES(ATT_FIND_INFORMATION, LE16(from), LE16(last_descriptor)));
}

static void find_characteristics(unsigned from) {
    step = FIND_CHARACTERISTICS;
    while (service < service_count && from > services[service].last)
        service++;
    if (service < service_count) {
        cursor = GREATER(from, services[service].first);
        l2cap_send(CID_ATT,
                   BYTES(ATT_READ_BY_TYPE, LE16(cursor), LE16(services[service].last), LE16(UUID_CHARACTERISTIC)));
    } else if (!value_handle) {
        give_up(options.receive_bytes ? "no matching characteristic with Read and Write Without Response"
                                      : "no matching notifiable characteristic");
    } else if (!options.receive_bytes) {
        find_configuration(value_handle + 1);
    } else if (WRITE_HEADER + options.receive_bytes > mtu) {
        give_up("the values do not fit the MTU");
    } else {
        step = WRITE_VALUES;
    }
}

static void find_services(unsigned from) {
    step = FIND_SERVICES;
    cursor = from;
    if (from > LAST_HANDLE || service_count == MAX_SERVICES)
        find_characteristics(1);
    else
        l2cap_send(CID_ATT, BYTES(ATT_READ_BY_GROUP_TYPE, LE16(from), LE16(LAST_HANDLE), LE16(UUID_PRIMARY_SERVICE)));
}

void central_start(void) {
    step = EXCHANGE_MTU;
    l2cap_send(CID_ATT, BYTES(ATT_MTU, LE16(options.mtu)));
}

void central_read_count(void) {
    step = READ_COUNT;
    l2cap_send(CID_ATT, BYTES(ATT_READ, LE16(value_handle)));
}

/* ---- Responses. A note_ function takes one entry and returns its last handle. ---- */

static void agree_mtu(unsigned offered) { mtu = GREATER(LESSER(offered, options.mtu), MIN_MTU); }

static unsigned note_service(const uint8_t *entry) {
    if (service_count < MAX_SERVICES) {
        services[service_count].first = get16(entry);
        services[service_count++].last = get16(entry + 2);
    }
    return get16(entry + 2);
}

static unsigned note_characteristic(const uint8_t *entry, size_t uuid_bytes) {
    unsigned declaration = get16(entry), handle = get16(entry + 3);
    const uint8_t *uuid = entry + 5;
    unsigned needed = options.receive_bytes ? PROPERTY_READ | PROPERTY_WRITE_COMMAND : PROPERTY_NOTIFY;
    bool wanted = options.has_uuid ? is_uuid(uuid, uuid_bytes, options.uuid)
                                   : !is_uuid(uuid, uuid_bytes, short_uuid(UUID_SERVICE_CHANGED));
    if (is_uuid(uuid, uuid_bytes, short_uuid(UUID_CLIENT_FEATURES)))
        features_handle = handle;

    if (value_handle) {
        last_descriptor = LESSER(last_descriptor, declaration - 1);
    } else if (wanted && (entry[2] & needed) == needed) {
        value_handle = handle;
        last_descriptor = services[service].last;
    }
    return declaration;
}

static unsigned note_descriptor(const uint8_t *entry, size_t uuid_bytes) {
    if (is_uuid(entry + 2, uuid_bytes, short_uuid(UUID_CLIENT_CONFIGURATION)))
        configuration_handle = get16(entry);
    return get16(entry);
}

static void continue_search(unsigned from) {
    if (step == FIND_SERVICES)
        find_services(from);
    else if (step == FIND_CHARACTERISTICS)
        find_characteristics(from);
    else
        find_configuration(from);
}

/* All three searches return equally long entries that end in a UUID. */
static void receive_list(const uint8_t *pdu, size_t length) {
    size_t before_uuid = step == FIND_SERVICES ? 4 : step == FIND_CHARACTERISTICS ? 5 : 2;
    size_t size = length > 2 ? pdu[1] : 0;
    if (step == FIND_CONFIGURATION) /* a format code in place of the size */
        size = size == 1 ? 4 : size == 2 ? 18 : 0;
    size_t uuid_bytes = size - before_uuid;
    if ((uuid_bytes != 2 && uuid_bytes != 16) || (length - 2) % size) {
        give_up("malformed response");
        return;
    }

    unsigned from = cursor;
    for (const uint8_t *entry = pdu + 2; entry < pdu + length; entry += size) {
        unsigned last = step == FIND_SERVICES          ? note_service(entry)
                        : step == FIND_CHARACTERISTICS ? note_characteristic(entry, uuid_bytes)
                                                       : note_descriptor(entry, uuid_bytes);
        if (get16(entry) < from || last < get16(entry)) {
            give_up("handles out of order");
            return;
        }
        from = last + 1;
    }
    continue_search(from);
}

static void receive_response(const uint8_t *pdu, size_t length) {
    uint8_t request = steps[step].request;
    bool refused = pdu[0] == ATT_ERROR && length == 5 && pdu[1] == request;
    if (!request || (!refused && pdu[0] != ATT_RESPONSE_TO(request))) {
        tally_error(ERROR_MALFORMED, "ATT response 0x%02X while %s", pdu[0], central_activity());
        return;
    }

    switch (step) {
    case EXCHANGE_MTU:
        if (!refused && length == 3)
            agree_mtu(get16(pdu + 1));
        find_services(1);
        break;
    case WRITE_FEATURES:
        multi_enabled = !refused;
        subscribe();
        break;
    case SUBSCRIBE:
        if (refused)
            give_up("error response");
        else
            step = LISTEN;
        break;
    case READ_COUNT:
        if (refused || length != 1 + SEQUENCE_BYTES) {
            give_up(refused ? "error response" : "a value that is not 4 bytes long");
        } else {
            step = WRITE_VALUES;
            writer_confirm(get32(pdu + 1));
        }
        break;
    default:
        if (!refused)
            receive_list(pdu, length);
        else if (pdu[4] != ATT_NOT_FOUND)
            give_up("error response");
        else /* this range is exhausted */
            continue_search(1 + (step == FIND_CHARACTERISTICS ? services[service].last : LAST_HANDLE));
    }
}

/* ---- What the host sends of its own accord. ---- */

static void receive_value(unsigned handle, const uint8_t *value, size_t length) {
    /* Some hosts notify before they answer the write that subscribes; that is tolerated. */
    if ((step == SUBSCRIBE || step == LISTEN) && handle == value_handle)
        tally_value(value, length);
    else
        tally_error(ERROR_STRAY_VALUE, "no subscription to handle 0x%04X", handle);
}

static void receive_tuples(const uint8_t *at, const uint8_t *end) {
    unsigned tuples = 0;
    if (!multi_enabled)
        tally_error(ERROR_MULTI_NOT_ENABLED, "the client has not set the feature bit");
    for (; at < end; at += TUPLE_HEADER + get16(at + 2), tuples++) {
        if (end - at < TUPLE_HEADER || end - at - TUPLE_HEADER < get16(at + 2)) {
            tally_error(ERROR_MALFORMED, "truncated tuple");
            return;
        }
        receive_value(get16(at), at + TUPLE_HEADER, get16(at + 2));
    }
    if (tuples < 2)
        tally_error(ERROR_MULTI_TOO_FEW, "%u of at least 2 tuples", tuples);
}

/* The central's own database is empty. */
static void answer_request(const uint8_t *pdu, size_t length) {
    uint8_t opcode = pdu[0];
    if (opcode == ATT_MTU && length == 3) {
        l2cap_send(CID_ATT, BYTES(ATT_RESPONSE_TO(ATT_MTU), LE16(options.mtu)));
        agree_mtu(get16(pdu + 1));
    } else if (length >= 5 && (opcode == ATT_FIND_INFORMATION || opcode == ATT_FIND_BY_TYPE_VALUE ||
                               opcode == ATT_READ_BY_TYPE || opcode == ATT_READ_BY_GROUP_TYPE)) {
        l2cap_send(CID_ATT, BYTES(ATT_ERROR, opcode, pdu[1], pdu[2], ATT_NOT_FOUND));
    } else {
        l2cap_send(CID_ATT, BYTES(ATT_ERROR, opcode, LE16(0), ATT_NOT_SUPPORTED));
    }
}

void central_receive(const uint8_t *pdu, size_t length) {
    uint8_t opcode = pdu[0];
    if (length > mtu)
        tally_error(ERROR_OVER_MTU, "PDU 0x%02X has %zu bytes, the MTU is %u", opcode, length, mtu);

    if (opcode == ATT_NOTIFICATION && length >= NOTIFY_HEADER) {
        traffic.pdus++;
        receive_value(get16(pdu + 1), pdu + NOTIFY_HEADER, length - NOTIFY_HEADER);
    } else if (opcode == ATT_MULTI_NOTIFICATION) {
        traffic.pdus++;
        receive_tuples(pdu + 1, pdu + length);
    } else if (opcode == ATT_INDICATION) {
        l2cap_send(CID_ATT, BYTES(ATT_CONFIRMATION));
    } else if (opcode == ATT_CONFIRMATION || (opcode & ATT_COMMAND_FLAG)) {
        return;              /* nothing to answer */
    } else if (opcode & 1) { /* responses are odd, requests even */
        receive_response(pdu, length);
    } else {
        answer_request(pdu, length);
    }
}
