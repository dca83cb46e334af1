/* The command line. */
#include <ctype.h>
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sink.h"

struct options options = {
    .mtu = 247,
    .acl_count = 8,
    .acl_size = 251,
    .baud = 3000000,
    .interval = 50 * MILLISECOND,
    .warmup = 2 * SECOND,
    .window = 5 * SECOND,
    .timeout = 20 * SECOND,
};

static const char usage[] = "usage: hci-sink [options] -- COMMAND ARGS...   ({} becomes the pty's path)\n"
                            "  --warmup S           streaming time before the measurement (2)\n"
                            "  --seconds S          length of the measurement (5)\n"
                            "  --timeout S          time allowed from spawn to subscription (20)\n"
                            "  --mtu N              the central's ATT MTU, 23..517 (247)\n"
                            "  --uuid UUID          characteristic to use, 16 or 128 bits\n"
                            "                       (the first suitable one except Service Changed)\n"
                            "  --receive BYTES      the host receives Write Commands of this size, 8..244 (it sends)\n"
                            "  --multi              allow Multiple Handle Value Notifications\n"
                            "  --acl-count N        ACL buffers in the controller, 1..255 (8)\n"
                            "  --acl-size N         bytes in each, 27..4096 (251)\n"
                            "  --interval-ms MS     connection interval, a multiple of 1.25 (50)\n"
                            "  --air 1M|2M          pace the traffic like this PHY (unpaced)\n"
                            "  --baud N             with --air: UART speed, 8N1 (3000000)\n"
                            "  --usb-latency-ms MS  with --air: delay of controller-to-host bytes (0)\n"
                            "  --real-time          with --air: use less CPU, and charge the sink's lag to the host\n";

static double real(const char *name, double least, double most) {
    char *end;
    double value = strtod(optarg, &end);
    if (end == optarg || *end || !(value >= least && value <= most))
        errx(EXIT_CANNOT_RUN, "--%s takes a number from %.10g to %.10g", name, least, most);
    return value;
}

static unsigned whole(const char *name, unsigned least, unsigned most) {
    double value = real(name, least, most);
    if (value != (unsigned)value)
        errx(EXIT_CANNOT_RUN, "--%s takes a whole number", name);
    return (unsigned)value;
}

static nanos duration(const char *name, double least, double most, nanos unit) {
    return (nanos)(real(name, least, most) * unit + 0.5);
}

static struct uuid parse_uuid(const char *text) {
    char digits[33] = "0000000000001000800000805f9b34fb"; /* the Bluetooth base UUID */
    if (strncasecmp(text, "0x", 2) == 0)
        text += 2;
    size_t at = strlen(text) == 4 ? 4 : 0, end = at ? 8 : 32;
    for (; at < end && (isxdigit((unsigned char)*text) || *text == '-'); text++)
        if (*text != '-')
            digits[at++] = *text;
    if (at != end || *text)
        errx(EXIT_CANNOT_RUN, "--uuid takes 4 or 32 hexadecimal digits");

    struct uuid uuid;
    for (int i = 0; i < 16; i++)
        sscanf(digits + 2 * i, "%2hhx", &uuid.bytes[15 - i]);
    return uuid;
}

void options_parse(int argc, char **argv) {
    static const struct option known[] = {
        {"warmup", required_argument, NULL, 'w'},
        {"seconds", required_argument, NULL, 's'},
        {"timeout", required_argument, NULL, 't'},
        {"mtu", required_argument, NULL, 'm'},
        {"uuid", required_argument, NULL, 'u'},
        {"multi", no_argument, NULL, 'M'},
        {"acl-count", required_argument, NULL, 'c'},
        {"acl-size", required_argument, NULL, 'z'},
        {"interval-ms", required_argument, NULL, 'i'},
        {"air", required_argument, NULL, 'a'},
        {"baud", required_argument, NULL, 'b'},
        {"usb-latency-ms", required_argument, NULL, 'l'},
        {"real-time", no_argument, NULL, 'R'},
        {"receive", required_argument, NULL, 'r'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *needs_air = NULL;
    int key, index = 0;

    while ((key = getopt_long(argc, argv, "+h", known, &index)) != -1) {
        const char *name = known[index].name;
        switch (key) {
        case 'w':
            options.warmup = duration(name, 0, 3600, SECOND);
            break;
        case 's':
            options.window = duration(name, 0.01, 86400, SECOND);
            break;
        case 't':
            options.timeout = duration(name, 0.1, 3600, SECOND);
            break;
        case 'm':
            options.mtu = whole(name, MIN_MTU, MAX_MTU);
            break;
        case 'M':
            options.multi = true;
            break;
        case 'c':
            options.acl_count = whole(name, 1, 255);
            break;
        case 'z':
            options.acl_size = whole(name, 27, 4096);
            break;
        case 'u':
            options.uuid = parse_uuid(optarg);
            options.has_uuid = true;
            break;
        case 'i':
            options.interval = duration(name, 7.5, 4000, MILLISECOND);
            if (options.interval % (1250 * MICROSECOND))
                errx(EXIT_CANNOT_RUN, "--interval-ms takes a multiple of 1.25");
            break;
        case 'a':
            if (strcmp(optarg, "1M") && strcmp(optarg, "2M"))
                errx(EXIT_CANNOT_RUN, "--air takes 1M or 2M");
            options.air_mbit = optarg[0] - '0';
            break;
        case 'b':
            options.baud = whole(name, 9600, 100000000);
            needs_air = name;
            break;
        case 'l':
            options.usb_latency = duration(name, 0, 255, MILLISECOND);
            needs_air = name;
            break;
        case 'R':
            options.real_time = true;
            needs_air = name;
            break;
        case 'r':
            options.receive_bytes = whole(name, 2 * SEQUENCE_BYTES, LINK_OCTETS - L2CAP_HEADER - WRITE_HEADER);
            break;
        case 'h':
            fputs(usage, stdout);
            exit(EXIT_CLEAN);
        default:
            errx(EXIT_CANNOT_RUN, "see --help");
        }
    }
    if (optind == argc)
        errx(EXIT_CANNOT_RUN, "no command given; see --help");
    if (needs_air && !options.air_mbit)
        errx(EXIT_CANNOT_RUN, "--%s needs --air", needs_air);
    if (options.receive_bytes && (options.air_mbit || options.multi))
        errx(EXIT_CANNOT_RUN, "--receive goes with neither --air nor --multi");
    options.command = argv + optind;

    /* A whole number of intervals, so that it does not matter where the window begins. */
    if (options.air_mbit)
        options.window += (options.interval - options.window % options.interval) % options.interval;
}
