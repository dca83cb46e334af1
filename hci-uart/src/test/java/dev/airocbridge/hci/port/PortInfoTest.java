package dev.airocbridge.hci.port;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PortInfoTest {
    @Test
    void marksKitsByTheirUsbIds() {
        assertThat(port("COM5", 0x04B4, 0x009B).likelyKit()).hasValue("WICED Bluetooth kit");
        assertThat(port("COM5", 0x3016, 0x0004).likelyKit()).hasValue("Ezurio kit");
        assertThat(port("COM5", 0x3016, 0x000F).likelyKit()).isEmpty();
        assertThat(port("COM1", -1, -1).likelyKit()).isEmpty();
    }

    @Test
    void ordersPortsByNumber() {
        assertThat(port("COM9", -1, -1).sortKey())
                .isLessThan(port("COM10", -1, -1).sortKey());
    }

    private static PortInfo port(String name, int vendor, int product) {
        return new PortInfo(name, "USB Serial Port", vendor, product, "");
    }
}
