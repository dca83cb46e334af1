/* Counts the traffic, checks the sequence numbers, and keeps the errors. */
#include <stdarg.h>
#include <stdio.h>

#include "sink.h"

/* A host this broken is not worth following, and could flood the paced queue. */
enum { MAX_ERRORS = 1000 };

static const char *const names[ERROR_KINDS] = {
    [ERROR_GAP] = "gap",
    [ERROR_DUPLICATE] = "duplicate",
    [ERROR_REORDERED] = "reordered",
    [ERROR_CREDIT_OVERRUN] = "credit_overrun",
    [ERROR_OVERSIZE_FRAGMENT] = "oversize_fragment",
    [ERROR_OVER_MTU] = "over_mtu",
    [ERROR_MULTI_NOT_ENABLED] = "multi_not_enabled",
    [ERROR_MULTI_TOO_FEW] = "multi_too_few",
    [ERROR_STRAY_VALUE] = "stray_value",
    [ERROR_WRONG_COUNT] = "wrong_count",
    [ERROR_MALFORMED] = "malformed",
    [ERROR_SETUP] = "setup",
    [ERROR_LINK_LOST] = "link_lost",
    [ERROR_HOST_EXITED] = "host_exited",
    [ERROR_NO_TRAFFIC] = "no_traffic",
};

struct traffic traffic;

static uint64_t counts[ERROR_KINDS], total;
static bool aborted;

static nanos last_value_at;
static uint32_t highest; /* sequence number so far */
static uint64_t seen;    /* bit n is set if highest - n has arrived; 0 before the first value */

void tally_error(enum error kind, const char *format, ...) {
    if (++total >= MAX_ERRORS)
        aborted = true;
    if (counts[kind]++)
        return; /* only the first of each kind is explained */

    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "hci-sink: %s: ", names[kind]);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

void tally_abort(void) { aborted = true; }
bool tally_aborted(void) { return aborted; }
uint64_t tally_count(enum error kind) { return counts[kind]; }
uint64_t tally_total(void) { return total; }
const char *tally_name(enum error kind) { return names[kind]; }

/* The stream may start at any number, and wraps around. */
static void check_sequence(uint32_t number) {
    uint32_t ahead = seen ? number - highest : 1, behind = highest - number;
    if (ahead >= 1 && ahead <= INT32_MAX) {
        if (ahead > 1)
            tally_error(ERROR_GAP, "%u follows %u", number, highest);
        seen = (ahead < 64 ? seen << ahead : 0) | 1;
        highest = number;
    } else if (behind < 64 && (seen >> behind & 1)) {
        tally_error(ERROR_DUPLICATE, "%u came again", number);
    } else {
        tally_error(ERROR_REORDERED, "%u follows %u", number, highest);
        seen |= behind < 64 ? (uint64_t)1 << behind : 0;
    }
}

static void end_pause(void) {
    nanos pause = timeline_now() - last_value_at;
    traffic.longest_pause = GREATER(traffic.longest_pause, pause);
    last_value_at += pause;
}

void tally_value(const uint8_t *value, size_t length) {
    if (length < SEQUENCE_BYTES) {
        tally_error(ERROR_MALFORMED, "a value of %zu bytes has no sequence number", length);
        return;
    }
    check_sequence(get32(value));
    end_pause();
    traffic.values++;
    traffic.payload_bytes += length;
}

void tally_restart(void) {
    traffic = (struct traffic){0};
    last_value_at = timeline_now();
}

struct traffic tally_snapshot(void) {
    end_pause(); /* so that a host which fell silent shows it */
    return traffic;
}
