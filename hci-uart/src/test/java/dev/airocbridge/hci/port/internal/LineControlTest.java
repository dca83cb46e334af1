package dev.airocbridge.hci.port.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineControlTest implements SerialDriver {
    private static final LineSettings FAST = new LineSettings(3_000_000, false, Parity.NONE);

    private final List<String> calls = new ArrayList<>();
    private String sttyPrints = "";

    @ParameterizedTest
    @CsvSource({"3000000, true", "2953846, true", "9600, false", "2000000, false", "0, true", "'', true", "ispeed, true"
    })
    void aSpeedCountsAsRefusedOnlyIfTheSystemReportsAnother(String printed, boolean accepted) {
        sttyPrints = printed + "\n";
        LineControl line = new LineControl(this, OperatingSystem.LINUX, true, true);

        assertThat(line.configure(FAST)).isEqualTo(accepted);
        assertThat(line.configure(FAST)).isEqualTo(accepted);
        assertThat(calls).containsExactly("stty");
    }

    @ParameterizedTest
    @CsvSource({"false, true", "true, false"})
    void aModemLineThatMustStayOffIsNeverAsserted(boolean dtr, boolean rts) {
        for (OperatingSystem system : OperatingSystem.values()) {
            LineControl line = new LineControl(this, system, dtr, rts);
            line.prepare(FAST);
            line.opened(FAST);
            line.configure(FAST);
        }
        assertThat(calls).containsOnly("DTR " + dtr, "RTS " + rts);
    }

    @ParameterizedTest
    @CsvSource({
        "/dev/ttyACM0, 0x04B4, 0xF155, 3000000",
        "/dev/ttyACM0, 0x04B4, 0x0005, 1000000",
        "/dev/ttyACM1, 0x3016, 0x0001, 1000000",
        "/dev/ttyUSB0, 0x04B4, 0x009B, 2147483647"
    })
    void behindCdcAcmOnlyAKitProg3IsTrustedWithThreeMegabaud(String device, int vendor, int product, int baud) {
        assertThat(UncheckedSpeeds.highestSafeBaud(device, vendor, product)).isEqualTo(baud);
    }

    @Test
    void windowsGetsRtsAndThenDtrOnceThePortIsOpen() {
        new LineControl(this, OperatingSystem.WINDOWS, true, false).opened(LineSettings.DEFAULT);
        assertThat(calls).containsExactly("RTS true", "DTR true");
    }

    @Test
    void heldRtsEndsWithTheNextSettingsButDtrStaysAsItWasSet() {
        LineControl line = new LineControl(this, OperatingSystem.LINUX, true, false);
        line.holdRts(true);
        line.setDtr(false);
        line.configure(new LineSettings(3_000_000, false, Parity.NONE));
        line.configure(new LineSettings(3_000_000, true, Parity.NONE)); // stty would assert DTR
        assertThat(calls).containsExactly("RTS true", "DTR false", "RTS false");
    }

    @Override
    public boolean setSpeedAndParity(int baud, Parity parity) {
        return true;
    }

    @Override
    public boolean setFlowControl(boolean on) {
        return true;
    }

    @Override
    public boolean setDtr(boolean on) {
        calls.add("DTR " + on);
        return true;
    }

    @Override
    public boolean setRts(boolean on) {
        calls.add("RTS " + on);
        return true;
    }

    @Override
    public OptionalInt reportedBaud() {
        calls.add("stty");
        return SystemDriver.parseSpeed(sttyPrints);
    }
}
