/** A Bluetooth host: GAP, L2CAP, ATT, GATT, SMP and SDP. */
@org.jspecify.annotations.NullMarked
module dev.airocbridge.gatt {
    requires transitive dev.airocbridge.hci;
    requires com.fasterxml.jackson.databind;
    requires com.lmax.disruptor;
    requires java.xml;
    requires org.bouncycastle.provider;
    requires org.slf4j;

    exports dev.airocbridge.att;
    exports dev.airocbridge.channel;
    exports dev.airocbridge.gap;
    exports dev.airocbridge.gatt.client;
    exports dev.airocbridge.gatt.db;
    exports dev.airocbridge.gatt.db.file;
    exports dev.airocbridge.gatt.server;
    exports dev.airocbridge.host;
    exports dev.airocbridge.sdp;
    exports dev.airocbridge.security;
    exports dev.airocbridge.uuid;
}
