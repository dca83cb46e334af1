package dev.airocbridge.channel;

import dev.airocbridge.hci.metrics.Metric;

/** What is counted for each {@link L2capChannel}, and over all of a host's. Later releases may add constants. */
public enum ChannelMetric implements Metric {
    SDUS_SENT("sdus.sent", "SDUs whose first frame was handed to the controller"),
    BYTES_SENT("bytes.sent", "Bytes in the SDUs that were sent"),
    SDUS_RECEIVED("sdus.received", "Whole SDUs received"),
    BYTES_RECEIVED("bytes.received", "Bytes in the SDUs that were received"),
    SDUS_DISCARDED("sdus.discarded", "Accepted SDUs still queued when their channel closed"),
    CONGESTIONS("congestions", "Times that a full send queue drained again"),
    STALLS("stalls", "Times that a frame had to wait for the peer's credits"),
    NO_CREDIT_TIME("no.credit.time", "Time for which a frame waited for the peer's credits"),
    PEER_STALLS("peer.stalls", "Times that the peer spent the last credit that we had given it");

    private final String suffix;
    private final String description;

    ChannelMetric(String suffix, String description) {
        this.suffix = suffix;
        this.description = description;
    }

    @Override
    public String meterName() {
        return "airoc.channel." + suffix;
    }

    @Override
    public String description() {
        return description;
    }
}
