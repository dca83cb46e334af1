/*
 * What the parts of hci-sink offer each other. There is one thread and one
 * connection, so every part keeps its state in file-level variables.
 *
 *   host -> uart -> controller -> (air, if paced) -> l2cap -> central -> tally
 *   host <- uart <- writer, in receive mode
 */
#ifndef SINK_H
#define SINK_H

#include "wire.h"

typedef int64_t nanos;
#define MICROSECOND ((nanos)1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define NEVER INT64_MAX

enum {
    LINK_HANDLE = 0x0040, /* of the only connection */
    LINK_OCTETS = 251,    /* largest link-layer payload */
    LINK_MICROS = 2120,   /* and the air time that goes with it */
};

enum { EXIT_CLEAN = 0, EXIT_HOST_FAILED = 1, EXIT_CANNOT_RUN = 2 };

/* ---- options.c: the command line ---- */

struct uuid {
    uint8_t bytes[16]; /* always the long form, in wire order */
};

extern struct options {
    unsigned mtu, acl_count, acl_size, baud;
    unsigned air_mbit;      /* 1 or 2; 0 when unpaced */
    unsigned receive_bytes; /* of each value written to the host; 0 when the host sends */
    bool multi, has_uuid, real_time;
    struct uuid uuid;
    nanos interval, usb_latency, warmup, window, timeout;
    char **command;
} options;

void options_parse(int argc, char **argv);

/* ---- child.c: the process under test ---- */

struct usage {
    nanos cpu;
    long peak_rss_kib;
};

void child_start(char **command, const char *pty_path);
bool child_has_exited(void);
struct usage child_usage(void);
void child_stop(void);

/* ---- timeline.c: the clock that everything else reads ---- */

void timeline_start(void);
void timeline_go_virtual(void);
nanos timeline_now(void); /* as of the last timeline_wait */
nanos timeline_lag(void); /* real time that the virtual clock has left out */
/* Waits for poll events, at most until the deadline. True if fd is readable. */
bool timeline_wait(int fd, short events, nanos deadline);

/* ---- uart.c: the pseudo-terminal, and the serial line it stands for ---- */

const char *uart_open(void); /* returns the path for the host */
void uart_start_pacing(void);
nanos uart_duration(size_t bytes);
/* Waits, at most until the deadline, and returns the number of bytes read. */
size_t uart_read(uint8_t *buffer, size_t room, nanos deadline);
/* Books the line for a packet just read; returns when its last byte is in. */
nanos uart_arrival(size_t bytes);
/* Queues a packet for the host, together with the credits that it returns. */
void uart_send(const uint8_t *packet, size_t length, unsigned credits);
size_t uart_waiting(void); /* packets queued */
unsigned uart_flush(void); /* writes what is due; returns the credits in it */

/* ---- controller.c: H4 framing, ACL credits, the connection ---- */

void controller_step(nanos deadline); /* one round: wait, read, react, write */
void controller_event(uint8_t code, const uint8_t *parameters, size_t length);
void controller_send_acl(const uint8_t *data, size_t length);
void controller_complete(unsigned packets);
void controller_withhold_credits(void);
void controller_advertise(bool enabled, bool connectable);
bool controller_connected(void);
void controller_report_update(void);
void controller_report_phy(void);
nanos controller_first_advertising(void); /* NEVER until it has happened */

/* ---- commands.c: HCI commands and event masks ---- */

void commands_execute(unsigned opcode, const uint8_t *parameters, size_t length);
void commands_le_event(const uint8_t *parameters, size_t length); /* unless masked */

/* ---- air.c: the radio of the paced mode ---- */

void air_start(void);
bool air_running(void);
void air_enqueue(bool first, const uint8_t *data, size_t length, nanos ready);
nanos air_deadline(void);
void air_step(void);
double air_limit(unsigned value_bytes, unsigned mtu); /* payload bytes per second */

/* ---- l2cap.c: reassembly and the fixed channels ---- */

void l2cap_receive(bool first, const uint8_t *data, size_t length);
void l2cap_send(unsigned channel, const uint8_t *pdu, size_t length);

/* ---- central.c: the remote GATT client ---- */

void central_start(void);
void central_receive(const uint8_t *pdu, size_t length);
bool central_ready(void); /* set up, and with no request outstanding */
void central_read_count(void);
unsigned central_value_handle(void);
bool central_multi_enabled(void);
unsigned central_mtu(void);
const char *central_activity(void);

/* ---- writer.c: the Write Commands of receive mode ---- */

void writer_resume(void);
void writer_pause(void);
void writer_step(void);
void writer_confirm(uint32_t count); /* takes the host's count, and books the traffic */

/* ---- tally.c: traffic counters, sequence check, errors ---- */

enum error {
    ERROR_GAP,
    ERROR_DUPLICATE,
    ERROR_REORDERED,
    ERROR_CREDIT_OVERRUN,
    ERROR_OVERSIZE_FRAGMENT,
    ERROR_OVER_MTU,
    ERROR_MULTI_NOT_ENABLED,
    ERROR_MULTI_TOO_FEW,
    ERROR_STRAY_VALUE,
    ERROR_WRONG_COUNT,
    ERROR_MALFORMED,
    ERROR_SETUP,
    ERROR_LINK_LOST,
    ERROR_HOST_EXITED,
    ERROR_NO_TRAFFIC,
    ERROR_KINDS
};

extern struct traffic {
    uint64_t values, payload_bytes, pdus, acl_packets, reads;
    nanos longest_pause;
} traffic;

void tally_restart(void); /* zeroes the traffic, but keeps the errors */
struct traffic tally_snapshot(void);
void tally_value(const uint8_t *value, size_t length);
void tally_error(enum error, const char *format, ...) __attribute__((format(printf, 2, 3)));
void tally_abort(void); /* the run cannot usefully go on */
bool tally_aborted(void);
uint64_t tally_count(enum error);
uint64_t tally_total(void);
const char *tally_name(enum error);

/* ---- report.c: the JSON line ---- */

struct measurement {
    nanos length, sink_cpu, sink_lag;
    struct traffic traffic;
    struct usage host;
};

void report_print(const struct measurement *);

#endif
