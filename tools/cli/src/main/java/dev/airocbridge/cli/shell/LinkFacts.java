package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Facts;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.PhyPair;
import java.math.BigDecimal;

/** A link's settings, as commands and events report them. Each method adds keys to the JSON, and returns the text. */
final class LinkFacts {
    private LinkFacts() {}

    static String timing(ObjectNode json, ConnectionTiming timing) {
        double interval = Facts.millis(timing.interval());
        long timeout = timing.supervisionTimeout().toMillis();
        json.put("interval_ms", interval).put("latency", timing.latency()).put("supervision_timeout_ms", timeout);
        return "interval " + BigDecimal.valueOf(interval).stripTrailingZeros().toPlainString() + " ms, latency "
                + timing.latency() + ", timeout " + timeout + " ms";
    }

    static String phy(ObjectNode json, PhyPair phy) {
        json.put("tx_phy", phy.tx().label()).put("rx_phy", phy.rx().label());
        return "PHY " + phy.tx().label()
                + (phy.tx() == phy.rx() ? "" : " out, " + phy.rx().label() + " in");
    }

    static String dataLength(ObjectNode json, DataLength length) {
        json.put("tx_octets", length.txOctets()).put("rx_octets", length.rxOctets());
        return "data length " + length.txOctets() + " out, " + length.rxOctets() + " in";
    }
}
