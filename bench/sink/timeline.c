/*
 * The sink's clock, counted from the moment the host is spawned.
 *
 * Unpaced or with --real-time, it is real time. Otherwise it is virtual: it runs at the speed
 * of real time, but stands still whenever the sink is late. Two rules achieve that:
 *
 *  - It never passes a deadline. A credit that is written 3 ms late is on time
 *    by this clock, and the host has as long to react as it should have had.
 *  - It advances by at most MAX_STEP between two looks at the pty. A pty has no
 *    timestamps, so this bounds how late a packet can be dated.
 *
 * The host keeps running while the clock stands, so lag works in its favour.
 * To keep the lag small, the sink wakes early and polls through the last stretch.
 */
#include <poll.h>
#include <sys/prctl.h>
#include <time.h>

#include "sink.h"

#define MAX_STEP (500 * MICROSECOND)
#define WAKE_EARLY (100 * MICROSECOND)
#define MAX_SLEEP (100 * MILLISECOND) /* in case a signal came just before the wait */

static nanos origin, lag, now;
static bool is_virtual;

static nanos read_clock(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec - origin - lag;
}

void timeline_start(void) { origin = read_clock(); }

void timeline_go_virtual(void) {
    prctl(PR_SET_TIMERSLACK, 1UL);
    is_virtual = true;
}

nanos timeline_now(void) { return now; }

nanos timeline_lag(void) { return lag; }

bool timeline_wait(int fd, short events, nanos deadline) {
    nanos limit = GREATER(now, LESSER(deadline, now + (is_virtual ? MAX_STEP : MAX_SLEEP)));
    nanos sleep = limit - read_clock() - (is_virtual ? WAKE_EARLY : 0);
    struct timespec timeout = {.tv_nsec = GREATER(sleep, 0)};
    struct pollfd watch = {.fd = fd, .events = events};
    int ready = ppoll(&watch, 1, &timeout, NULL);

    now = read_clock();
    if (is_virtual && now > limit) {
        lag += now - limit;
        now = limit;
    }
    return ready > 0 && (watch.revents & POLLIN);
}
