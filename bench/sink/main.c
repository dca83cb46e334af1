/* hci-sink: measures a Bluetooth LE host as a black box. See README.md. */
#include <err.h>
#include <signal.h>
#include <time.h>

#include "sink.h"

#define AUDIT_TIME (100 * MILLISECOND)

static volatile sig_atomic_t interrupted;

static void on_interrupt(int signal_number) {
    (void)signal_number;
    interrupted = true;
}

static nanos own_cpu_time(void) {
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

/* Plays the controller for a span, or until done(). False if the run is over. */
static bool run(nanos span, bool (*done)(void)) {
    nanos end = timeline_now() + span;
    while (!tally_aborted() && timeline_now() < end && !(done && done())) {
        controller_step(end);
        if (interrupted)
            errx(EXIT_CANNOT_RUN, "interrupted"); /* an exit handler ends the child */
        if (child_has_exited()) {
            tally_error(ERROR_HOST_EXITED, "the command ended while the central was %s", central_activity());
            tally_abort();
        }
    }
    return !tally_aborted();
}

/* Bring-up and discovery are never paced; the radio model begins with the stream. */
static bool set_up(void) {
    if (!run(options.timeout, central_ready))
        return false;
    if (!central_ready()) {
        tally_error(ERROR_SETUP, "timed out %s", central_activity());
        return false;
    }
    if (options.air_mbit) {
        if (!options.real_time)
            timeline_go_virtual();
        uart_start_pacing();
        air_start();
    }
    return true;
}

/*
 * Lets values flow for a span. In receive mode it then waits for the host's count. The request
 * queues behind the values, so none is in flight when the window opens or closes.
 */
static bool stream(nanos span) {
    if (!options.receive_bytes)
        return run(span, NULL);
    writer_resume();
    run(span, NULL);
    writer_pause();
    central_read_count();
    if (run(options.timeout, central_ready) && !central_ready()) {
        tally_error(ERROR_NO_TRAFFIC, "timed out %s", central_activity());
        tally_abort();
    }
    return !tally_aborted();
}

static struct measurement measure(void) {
    struct usage before = child_usage();
    nanos start = timeline_now(), lag = timeline_lag(), cpu = own_cpu_time();
    tally_restart();

    stream(options.window);

    struct measurement m = {
        .length = timeline_now() - start,
        .sink_cpu = own_cpu_time() - cpu,
        .sink_lag = timeline_lag() - lag,
        .traffic = tally_snapshot(),
    };
    m.host = child_usage();
    m.host.cpu -= before.cpu;
    if (!m.traffic.values && !tally_aborted())
        tally_error(ERROR_NO_TRAFFIC, "no value arrived in the measuring window");
    return m;
}

/*
 * While credits go back at once, a host that sends too many packets can be
 * forgiven before they are all read. With the credits withheld, it cannot.
 */
static void audit_credits(void) {
    controller_withhold_credits();
    run(AUDIT_TIME, NULL);
}

int main(int argc, char **argv) {
    options_parse(argc, argv);
    const char *pty_path = uart_open();

    struct sigaction action = {.sa_handler = on_interrupt};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);

    timeline_start();
    child_start(options.command, pty_path);

    struct measurement result = {0};
    if (set_up() && stream(options.warmup)) {
        result = measure();
        audit_credits();
    }
    child_stop();
    report_print(&result);
    return tally_total() ? EXIT_HOST_FAILED : EXIT_CLEAN;
}
