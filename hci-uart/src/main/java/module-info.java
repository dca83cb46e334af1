/** HCI over a serial line: ports, transports, commands, ACL flow control and AIROC bring-up. */
@org.jspecify.annotations.NullMarked
module dev.airocbridge.hci {
    requires transitive org.jspecify;
    requires transitive micrometer.core;
    requires com.fazecast.jSerialComm;
    requires com.lmax.disruptor;
    requires org.slf4j;

    exports dev.airocbridge.hci.airoc;
    exports dev.airocbridge.hci.boards;
    exports dev.airocbridge.hci.bridge;
    exports dev.airocbridge.hci.controller;
    exports dev.airocbridge.hci.dtm;
    exports dev.airocbridge.hci.error;
    exports dev.airocbridge.hci.metrics;
    exports dev.airocbridge.hci.monitor;
    exports dev.airocbridge.hci.port;
    exports dev.airocbridge.hci.probe;
    exports dev.airocbridge.hci.spec;
    exports dev.airocbridge.hci.time;

    // Not API: shared with this project's other modules only.
    exports dev.airocbridge.hci.acl to
            dev.airocbridge.gatt;
    exports dev.airocbridge.hci.controller.internal to
            dev.airocbridge.gatt;
    exports dev.airocbridge.hci.engine to
            dev.airocbridge.gatt;
    exports dev.airocbridge.hci.metrics.internal to
            dev.airocbridge.gatt;
    exports dev.airocbridge.hci.time.internal to
            dev.airocbridge.gatt,
            dev.airocbridge.emulator,
            dev.airocbridge.testkit,
            dev.airocbridge.bench;
    exports dev.airocbridge.hci.util to
            dev.airocbridge.gatt,
            dev.airocbridge.emulator,
            dev.airocbridge.testkit,
            dev.airocbridge.bench;
}
