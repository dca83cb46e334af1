/** The throughput benchmark: its service, its numbered values, the link model and the reports. */
@org.jspecify.annotations.NullMarked
module dev.airocbridge.bench {
    requires transitive dev.airocbridge.gatt;
    requires com.fasterxml.jackson.databind;
    requires HdrHistogram;
    requires java.xml;

    exports dev.airocbridge.bench;
}
