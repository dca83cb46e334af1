/** The bring-up checklist, and boards for JUnit tests. */
@org.jspecify.annotations.NullMarked
module dev.airocbridge.testkit {
    requires transitive dev.airocbridge.gatt;
    requires transitive dev.airocbridge.emulator;
    requires com.fasterxml.jackson.databind;
    requires java.xml;
    requires org.slf4j;
    requires static org.junit.jupiter.api;

    exports dev.airocbridge.testkit.bringup;
    exports dev.airocbridge.testkit.junit;
}
