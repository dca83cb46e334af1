package dev.airocbridge.hci.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.internal.ListedPort;
import dev.airocbridge.hci.port.internal.SerialLibrary;
import java.util.List;
import java.util.stream.Stream;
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
        assertThat(listed("COM10", "COM9")).containsExactly("COM9", "COM10");
    }

    @Test
    void listsAMacsPortOnce() {
        assertThat(listed("/dev/tty.usbserial-141", "/dev/cu.usbserial-141", "/dev/cu.usbserial-140", "/dev/ttyS0"))
                .containsExactly("/dev/cu.usbserial-140", "/dev/cu.usbserial-141", "/dev/ttyS0");
    }

    @Test
    void aNativeLibraryThatDoesNotLoadIsExplained() {
        assertThatThrownBy(() -> SerialLibrary.call(() -> {
                    throw new UnsatisfiedLinkError();
                }))
                .isInstanceOf(ControllerException.class)
                .hasMessageContaining("tmpdir");
    }

    private static List<String> listed(String... names) {
        return ListedPort.arrange(
                        Stream.of(names).map(name -> port(name, -1, -1)).toList())
                .stream()
                .map(PortInfo::name)
                .toList();
    }

    private static ListedPort port(String name, int vendor, int product) {
        return new ListedPort(name, "USB Serial Port", vendor, product, "");
    }
}
