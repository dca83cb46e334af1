/** Emulated AIROC boards on one radio, for tests and for work without hardware. */
@org.jspecify.annotations.NullMarked
module dev.airocbridge.emulator {
    requires transitive dev.airocbridge.hci;
    requires com.sun.jna;
    requires org.slf4j;

    exports dev.airocbridge.emulator;
}
