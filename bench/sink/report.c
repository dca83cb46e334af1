/* The result, as one line of JSON. A figure that could not be measured is null. */
#include <inttypes.h>
#include <stdio.h>

#include "sink.h"

static void ratio(const char *name, int decimals, double dividend, double divisor) {
    if (divisor > 0)
        printf(",\"%s\":%.*f", name, decimals, dividend / divisor);
    else
        printf(",\"%s\":null", name);
}

static void print_paced(const struct measurement *m, double seconds) {
    const struct traffic *t = &m->traffic;
    double limit = 0;
    if (t->values)
        limit = air_limit((t->payload_bytes + t->values / 2) / t->values, central_mtu());
    ratio("limit_bytes_per_s", 0, limit, t->values > 0);
    ratio("share_of_limit", 4, t->payload_bytes, limit * seconds);
    ratio("sink_lag_share", 4, m->sink_lag, m->length + m->sink_lag);
}

static void print_errors(void) {
    const char *separator = "";
    printf(",\"errors\":%" PRIu64 ",\"error_counts\":{", tally_total());
    for (enum error kind = 0; kind < ERROR_KINDS; kind++) {
        if (tally_count(kind)) {
            printf("%s\"%s\":%" PRIu64, separator, tally_name(kind), tally_count(kind));
            separator = ",";
        }
    }
    putchar('}');
}

void report_print(const struct measurement *m) {
    const struct traffic *t = &m->traffic;
    double seconds = (double)m->length / SECOND;
    nanos advertised = controller_first_advertising();

    printf("{\"mode\":\"%s\",\"seconds\":%.3f",
           options.receive_bytes ? "receive"
           : options.air_mbit    ? "paced"
                                 : "unpaced",
           seconds);
    ratio("values_per_s", 0, t->values, seconds);
    ratio("payload_bytes_per_s", 0, t->payload_bytes, seconds);
    if (!options.receive_bytes)
        ratio("acl_packets_per_s", 0, t->acl_packets, seconds);
    ratio("cpu_us_per_value", 3, (double)m->host.cpu / MICROSECOND, t->values);
    ratio("peak_rss_kib", 0, m->host.peak_rss_kib, m->host.peak_rss_kib > 0);
    ratio("first_advertising_ms", 1, advertised, advertised == NEVER ? 0 : MILLISECOND);
    if (options.air_mbit)
        print_paced(m, seconds);

    printf(",\"mtu\":%u,\"multi\":%s", central_mtu(), central_multi_enabled() ? "true" : "false");
    ratio("bytes_per_value", 1, t->payload_bytes, t->values);
    if (!options.receive_bytes) {
        ratio("values_per_pdu", 2, t->values, t->pdus);
        ratio("packets_per_read", 2, t->acl_packets, t->reads);
        ratio("longest_pause_ms", 1, t->longest_pause, m->length ? MILLISECOND : 0);
    }
    ratio("sink_cpu_share", 3, m->sink_cpu, m->length + m->sink_lag);
    print_errors();
    puts("}");
}
