package dev.airocbridge.hci.metrics;

/** The counters of the port, the transport and HCI. Later releases may add constants. */
public enum HciMetric implements Metric {
    BYTES_READ("bytes.read", "Bytes read from the port"),
    BYTES_WRITTEN("bytes.written", "Bytes written to the port"),
    READS("reads", "Reads that returned bytes"),
    WRITES("writes", "Writes to the port"),
    JUNK_BYTES("junk.bytes", "Bytes that belonged to no packet"),
    FRAMING_LOSSES("framing.losses", "Times that H4 framing was lost"),
    MALFORMED_PACKETS("packets.malformed", "Packets dropped because their fields do not fit"),
    H5_BAD_FRAMES("h5.frames.bad", "H5 frames dropped for a bad escape, checksum, length or CRC"),
    H5_OUT_OF_SEQUENCE("h5.frames.out.of.sequence", "H5 frames dropped as duplicates, or as coming after a lost one"),
    H5_RETRANSMISSIONS("h5.retransmissions", "H5 frames that we sent again"),
    H5_UNUSABLE_PACKETS("h5.packets.unusable", "Intact H5 frames that held no whole event or ACL packet"),
    UNEXPECTED_REPLIES("replies.unexpected", "Replies to no waiting command"),
    UNEXPECTED_CREDITS("credits.unexpected", "Credits returned for packets that were never sent"),
    COMMANDS("commands", "Commands sent"),
    COMMAND_TIMEOUTS("commands.timeouts", "Commands that got no reply"),
    ACL_SENT("acl.sent", "ACL packets sent"),
    ACL_BYTES_SENT("acl.bytes.sent", "Data bytes in the ACL packets sent"),
    ACL_COMPLETED("acl.completed", "ACL packets that the controller reported as completed"),
    ACL_RECEIVED("acl.received", "ACL packets received"),
    ACL_EXPIRED("acl.expired", "ACL packets dropped because their link never appeared"),
    CREDIT_TIME("acl.credit.time", "Time for which credits were out, summed; over packets completed, the round trip"),
    NO_CREDIT_TIME("acl.no.credit.time", "Time with every controller buffer in use"),
    NO_DATA_TIME("acl.no.data.time", "Time with a link, a free controller buffer and nothing to send"),
    READER_HOLDS("reader.holds", "Times that slow callbacks filled the receive ring and stopped the reader"),
    CALLBACK_FAILURES("callbacks.failed", "Exceptions thrown by application callbacks"),
    FAULTS("faults", "Times that the controller or the port was lost"),
    RECOVERIES("recoveries", "Times that the controller was brought back"),
    ACL_COMPLETIONS(
            "acl.completions", "Times that the controller reported one or more of a link's packets as completed");

    private final String suffix;
    private final String description;

    HciMetric(String suffix, String description) {
        this.suffix = suffix;
        this.description = description;
    }

    @Override
    public String meterName() {
        return "airoc.hci." + suffix;
    }

    @Override
    public String description() {
        return description;
    }
}
