package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.OTHER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.DutyCycle;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.internal.radio.IdentityKeys;
import dev.airocbridge.gap.internal.scanning.RecentAdvertisers;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScannerTest {
    private static final String ADVERTISEMENT = "00 00 " + PEER_WIRE + " 04 03 03 0D 18 C4";
    private static final String RESPONSE = "04 00 " + PEER_WIRE + " 03 02 09 41 C5";

    @AutoClose
    private final GapRig rig = new GapRig();

    private final List<ScanResult> results = new ArrayList<>();

    private Registration scan(ScanOptions settings) {
        return rig.gap.scan(settings, results::add).await();
    }

    private void report(String... reports) {
        rig.event(0x3E, String.format("02 %02X %s", reports.length, String.join(" ", reports)));
    }

    @Test
    void joinsAdvertisementAndResponseAndReportsOnlyChanges() {
        scan(ScanOptions.defaults());
        assertThat(rig.commands()).containsExactly("200B 01 60 00 60 00 00 00", "200C 01 00");
        report(ADVERTISEMENT, RESPONSE);
        report(ADVERTISEMENT);
        report(RESPONSE);
        assertThat(results).hasSize(2);
        ScanResult last = results.get(1);
        assertThat(last.address()).isEqualTo(PEER);
        assertThat(last.isConnectable()).isTrue();
        assertThat(last.rssi()).hasValue(-59);
        assertThat(last.name()).contains("A");
        assertThat(last.data().serviceUuids()).containsExactly(Uuid.of16(0x180D));
    }

    @Test
    void anRssiOf127MeansNone() {
        scan(ScanOptions.defaults().withDuplicates(true));
        report("03 00 " + PEER_WIRE + " 00 7F", "03 00 " + PEER_WIRE + " 00 7F");
        assertThat(results).hasSize(2).allMatch(result -> result.rssi().isEmpty() && !result.isConnectable());
    }

    @Test
    void listenersShareTheMostDemandingScanAndTheLastOneEndsIt() {
        Registration quiet = scan(ScanOptions.defaults().withActive(false).withDutyCycle(DutyCycle.LOW));
        assertThat(rig.commands()).startsWith("200B 00 00 08 12 00 00 00");
        Registration busy = scan(ScanOptions.defaults());
        assertThat(rig.commands()).containsExactly("200C 00 00", "200B 01 60 00 60 00 00 00", "200C 01 00");
        busy.close();
        assertThat(rig.commands()).contains("200B 00 00 08 12 00 00 00").endsWith("200C 01 00");
        quiet.close();
        assertThat(rig.commands()).containsExactly("200C 00 00");
        report(ADVERTISEMENT);
        assertThat(results).isEmpty();
    }

    /** btvirt reports each advertiser once, when scanning starts. */
    @Test
    void aNewListenerGetsANewScan() {
        scan(ScanOptions.defaults());
        rig.commands();
        scan(ScanOptions.defaults());
        assertThat(rig.commands()).containsExactly("200C 00 00", "200C 01 00");
    }

    @Test
    void findStopsAtTheFirstMatchOrAtItsDeadline() {
        Pending<ScanResult> found = rig.gap.find(ScanOptions.defaults().matchingName("A"), Duration.ofSeconds(5));
        rig.commands();
        report(ADVERTISEMENT);
        assertThat(found).isNotDone();
        report(RESPONSE);
        assertThat(found.await().address()).isEqualTo(PEER);
        assertThat(rig.commands()).containsExactly("200C 00 00");

        assertThatThrownBy(rig.gap.find(ScanOptions.defaults(), Duration.ofSeconds(5))::await)
                .isInstanceOf(DeadlineException.class)
                .hasMessageContaining("5000 ms");
        assertThat(rig.commands()).endsWith("200C 00 00");
    }

    @Test
    void anAddressFilterMatchesTheIdentityToo() {
        rig.gap.setIdentityKeys(new IdentityKeys() {
            @Override
            public Address resolve(Address address) {
                return OTHER;
            }
        });
        scan(ScanOptions.defaults().matchingAddress(OTHER));
        report(ADVERTISEMENT);
        assertThat(results).extracting(ScanResult::address).containsExactly(PEER);
    }

    @Test
    void aTruncatedReportSpoilsNeitherThoseBeforeItNorTheScan() {
        scan(ScanOptions.defaults());
        report(ADVERTISEMENT, "00 00 " + PEER_WIRE + " 1F 02");
        report(RESPONSE);
        assertThat(results).hasSize(2);
    }

    @Test
    void aCrowdOfAdvertisersPushesOutTheOneLongestUnheard() {
        scan(ScanOptions.defaults());
        report(ADVERTISEMENT);
        for (int n = 0; n < RecentAdvertisers.CAPACITY; n++) {
            report(String.format("00 01 %02X %02X 00 00 00 C0 00 C4", n & 0xFF, n >> 8));
        }
        results.clear();
        report("00 01 00 00 00 00 00 C0 00 C4");
        assertThat(results).isEmpty();
        report(ADVERTISEMENT);
        assertThat(results).hasSize(1);
    }
}
