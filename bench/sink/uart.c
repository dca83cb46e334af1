/*
 * The pseudo-terminal. When paced it also models the serial line: ten bit times
 * a byte in each direction, and a fixed bridge delay towards the host.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "sink.h"

enum { MAX_PACKET = 3 + 255, BACKLOG = 1024 };

/* Packets on their way to the host, oldest first. */
static struct pending {
    nanos due;
    unsigned credits, length;
    uint8_t bytes[MAX_PACKET];
} backlog[BACKLOG];
static size_t oldest, waiting;

/* Bytes that are due, but that the pty has not taken yet. */
static uint8_t unwritten[4096];
static size_t unwritten_length;

static int master;
static bool paced;
static nanos inbound_free, outbound_free; /* when each direction falls idle */

const char *uart_open(void) {
    master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (master < 0 || grantpt(master) || unlockpt(master))
        err(EXIT_CANNOT_RUN, "cannot open a pseudo-terminal");
    const char *path = ptsname(master);

    /* Kept open for good, so the master sees no hang-up while the host has it closed. */
    int slave = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios mode;
    if (slave < 0 || tcgetattr(slave, &mode))
        err(EXIT_CANNOT_RUN, "%s", path);
    cfmakeraw(&mode);
    if (tcsetattr(slave, TCSANOW, &mode))
        err(EXIT_CANNOT_RUN, "%s", path);
    return path;
}

void uart_start_pacing(void) { paced = true; }

nanos uart_duration(size_t bytes) { return (nanos)bytes * 10 * SECOND / options.baud; }

size_t uart_read(uint8_t *buffer, size_t room, nanos deadline) {
    if (waiting && !unwritten_length)
        deadline = LESSER(deadline, backlog[oldest].due);
    if (!timeline_wait(master, unwritten_length ? POLLIN | POLLOUT : POLLIN, deadline))
        return 0;
    ssize_t count = read(master, buffer, room);
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        err(EXIT_CANNOT_RUN, "reading the pty");
    return GREATER(count, 0);
}

/* Occupies one direction of the line, and returns when it is free again. */
static nanos occupy(nanos *free_at, size_t bytes) {
    *free_at = GREATER(*free_at, timeline_now()) + uart_duration(bytes);
    return *free_at;
}

nanos uart_arrival(size_t bytes) { return paced ? occupy(&inbound_free, bytes) : timeline_now(); }

void uart_send(const uint8_t *packet, size_t length, unsigned credits) {
    if (waiting == BACKLOG) {
        tally_error(ERROR_LINK_LOST, "the host has left %d packets unread", BACKLOG);
        tally_abort();
        return;
    }
    struct pending *entry = &backlog[(oldest + waiting++) % BACKLOG];
    entry->due = paced ? occupy(&outbound_free, length) + options.usb_latency : timeline_now();
    entry->credits = credits;
    entry->length = length;
    memcpy(entry->bytes, packet, length);
}

size_t uart_waiting(void) { return waiting; }

unsigned uart_flush(void) {
    unsigned credits = 0;
    for (; waiting; waiting--, oldest = (oldest + 1) % BACKLOG) {
        const struct pending *entry = &backlog[oldest];
        if (entry->due > timeline_now() || unwritten_length + entry->length > sizeof unwritten)
            break;
        memcpy(unwritten + unwritten_length, entry->bytes, entry->length);
        unwritten_length += entry->length;
        credits += entry->credits;
    }
    if (unwritten_length) {
        ssize_t count = write(master, unwritten, unwritten_length);
        if (count > 0) {
            unwritten_length -= count;
            memmove(unwritten, unwritten + count, unwritten_length);
        } else if (errno != EAGAIN && errno != EINTR) {
            err(EXIT_CANNOT_RUN, "writing the pty");
        }
    }
    return credits;
}
