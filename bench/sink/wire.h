/* Protocol numbers and little-endian access, shared by hci-sink and floor. */
#ifndef WIRE_H
#define WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))

/* Expands to the two bytes of a 16-bit field inside an initializer. */
#define LE16(v) (uint8_t)(v), (uint8_t)((v) >> 8)

/* Expands to the two arguments "pointer, length" for the bytes listed. */
#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

enum { H4_COMMAND = 1, H4_ACL = 2, H4_EVENT = 4 };

enum {
    ACL_HEADER = 5, /* H4 type, handle with flags, length */
    ACL_HANDLE_MASK = 0x0FFF,
    ACL_BOUNDARY_MASK = 0x3000,
    ACL_CONTINUATION = 0x1000,
    ACL_START_TO_HOST = 0x2000,
    L2CAP_HEADER = 4,  /* length, channel */
    NOTIFY_HEADER = 3, /* opcode, handle */
    WRITE_HEADER = 3,  /* opcode, handle */
    TUPLE_HEADER = 4,  /* handle, length */
    SEQUENCE_BYTES = 4,
    MIN_MTU = 23,
    MAX_MTU = 517,
};

enum {
    EVENT_DISCONNECTED = 0x05,
    EVENT_REMOTE_VERSION = 0x0C,
    EVENT_COMMAND_COMPLETE = 0x0E,
    EVENT_COMMAND_STATUS = 0x0F,
    EVENT_COMPLETED_PACKETS = 0x13,
    EVENT_LE_META = 0x3E,
};

enum {
    LE_CONNECTED = 0x01,
    LE_CONNECTION_UPDATED = 0x03,
    LE_REMOTE_FEATURES = 0x04,
    LE_DATA_LENGTH_CHANGED = 0x07,
    LE_PHY_UPDATED = 0x0C,
};

enum { CID_ATT = 4, CID_SIGNALING = 5, CID_SMP = 6 };

enum {
    ATT_ERROR = 0x01,
    ATT_MTU = 0x02,
    ATT_FIND_INFORMATION = 0x04,
    ATT_FIND_BY_TYPE_VALUE = 0x06,
    ATT_READ_BY_TYPE = 0x08,
    ATT_READ = 0x0A,
    ATT_READ_BY_GROUP_TYPE = 0x10,
    ATT_WRITE = 0x12,
    ATT_NOTIFICATION = 0x1B,
    ATT_INDICATION = 0x1D,
    ATT_CONFIRMATION = 0x1E,
    ATT_MULTI_NOTIFICATION = 0x23,
    ATT_COMMAND_FLAG = 0x40,
    ATT_WRITE_COMMAND = 0x52,
};
#define ATT_RESPONSE_TO(request) ((request) + 1)

enum { ATT_NOT_SUPPORTED = 0x06, ATT_NOT_FOUND = 0x0A };

enum {
    UUID_PRIMARY_SERVICE = 0x2800,
    UUID_CHARACTERISTIC = 0x2803,
    UUID_CLIENT_CONFIGURATION = 0x2902,
    UUID_SERVICE_CHANGED = 0x2A05,
    UUID_CLIENT_FEATURES = 0x2B29,
};

enum { PROPERTY_READ = 0x02, PROPERTY_WRITE_COMMAND = 0x04, PROPERTY_NOTIFY = 0x10 };

enum { FEATURE_MULTI_NOTIFICATION = 0x04 };

static inline unsigned get16(const uint8_t *p) { return p[0] | p[1] << 8; }

static inline uint32_t get32(const uint8_t *p) { return get16(p) | (uint32_t)get16(p + 2) << 16; }

static inline uint64_t get64(const uint8_t *p) { return get32(p) | (uint64_t)get32(p + 4) << 32; }

static inline void put16(uint8_t *p, unsigned v) {
    p[0] = (uint8_t)v;
    p[1] = (uint8_t)(v >> 8);
}

static inline void put32(uint8_t *p, uint32_t v) {
    put16(p, v);
    put16(p + 2, v >> 16);
}

#endif
