package dev.airocbridge.cli.peer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.event.JsonLines;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeviceListTest {
    private final DeviceList list = new DeviceList();

    /** The indented lines of the list, after a beacon has sent these frames in turn. */
    private List<String> detailsAfter(String... frames) {
        VirtualClock clock = VirtualClock.create();
        try (Emulator emulator = Emulator.on(clock);
                BleHost scanner = BleHost.open(emulator.addBoard().port());
                BleHost beacon = BleHost.open(emulator.addBoard().port())) {
            scanner.scan(ScanOptions.defaults(), list::add).await();
            for (String frame : frames) {
                AdvertisingData data = AdvertisingData.parse(HexFormat.of().parseHex(frame));
                beacon.advertise(Advertising.builder()
                                .raw(data, AdvertisingData.EMPTY)
                                .build())
                        .await();
                clock.sleep(Duration.ofSeconds(1));
            }
        }
        StringWriter text = new StringWriter();
        list.print(new PrintWriter(text), false);
        return text.toString()
                .lines()
                .filter(line -> line.startsWith(" "))
                .map(String::strip)
                .toList();
    }

    @Test
    void eachFrameOfABeaconThatSendsThemInTurnIsShownOnce() {
        assertThat(detailsAfter("04ff330110", "020941", "04ff330110", "020941", "04ff330120"))
                .containsExactly("manufacturer 0x0133: 20", "earlier: name A", "earlier: manufacturer 0x0133: 10");
        assertThat(JsonLines.line(list.toJson())).contains("\"earlier_data\":[\"020941\",\"04ff330110\"]");
    }

    @Test
    void onlyTheLastFewReadingsOfASensorAreKept() {
        assertThat(detailsAfter("04ff330101", "04ff330102", "04ff330103", "04ff330104", "04ff330105", "04ff330106"))
                .hasSize(5)
                .endsWith("earlier: manufacturer 0x0133: 02");
    }
}
