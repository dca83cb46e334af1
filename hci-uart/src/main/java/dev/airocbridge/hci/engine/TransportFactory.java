package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.transport.PacketSink;
import dev.airocbridge.hci.transport.PacketSource;
import dev.airocbridge.hci.transport.Transport;

/** Makes a transport for an engine's packets. */
public interface TransportFactory<T extends Transport> {
    T create(PacketSource source, PacketSink sink, Counters<HciMetric> counters);
}
