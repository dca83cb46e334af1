/** The throughput benchmark: its service, its numbered values, the link model and the reports. */
@org.jspecify.annotations.NullMarked
module dev.airocbridge.bench {
    requires transitive dev.airocbridge.gatt;
    requires com.fasterxml.jackson.databind;
    requires HdrHistogram;

    exports dev.airocbridge.bench;

    // Not API: shared with the command only.
    exports dev.airocbridge.bench.model to
            dev.airocbridge.cli;
    exports dev.airocbridge.bench.report to
            dev.airocbridge.cli;
    exports dev.airocbridge.bench.result to
            dev.airocbridge.cli;
    exports dev.airocbridge.bench.run to
            dev.airocbridge.cli;
}
