package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Linux and our host, each on an emulated CYW20829, find and connect to each other by extended advertising. */
@Interop
class ExtendedAdvertisingIT {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @Test
    void eachSideFindsAndConnectsToTheOther() {
        try (Emulator emulator = Emulator.realTime()) {
            BoardOptions.Builder options = BoardOptions.builder().chip(ChipModel.CYW20829);
            Board ours = emulator.addBoard(options.build());
            Board theirs =
                    emulator.addBoard(options.ignoreBaud(true).baud(3_000_000).build());
            LinuxPeer linux = LinuxPeer.onSerial(Path.of(theirs.openPty().name()), "h4");
            try (linux;
                    BleHost host = BleHost.open(ours.port())) {
                linux.run("for s in le bondable connectable power; do btmgmt $s on; done");
                linuxAsCentral(linux, host);
                linuxAsPeripheral(linux, host);
            }
            assertThat(theirs.breaches()).isEmpty();
            assertThat(theirs.commands())
                    .contains(0x2036, 0x2037, 0x2039, 0x2041, 0x2042, 0x2043)
                    .noneMatch(opcode -> opcode >= 0x2006 && opcode <= 0x200D);
            Tshark.assertWellFormed(linux.capture());
        }
    }

    private static void linuxAsCentral(LinuxPeer linux, BleHost host) {
        String name = "A name that is too long for a legacy advertisement";
        host.advertise(Advertising.builder().phy(Phy.LE_2M).name(name).build()).await();
        try (Program scan = linux.start("btmgmt find -l")) {
            scan.await("dev_found: " + host.address() + "(?s).*name " + name);
        }
        linux.run("btmgmt stop-find -l || true; btmgmt phy LE1MTX LE1MRX LE2MTX LE2MRX LECODEDTX LECODEDRX");
        assertThat(linux.run("gatttool -b " + host.address() + " --char-read -a 0x0003"))
                .contains("61 69 72 6f 63");
        Connection link = host.accept().await(PATIENCE);
        assertThat(link.phy().rx()).isEqualTo(Phy.LE_2M);
        host.stopAdvertising().await();
        link.disconnect().await(PATIENCE);
    }

    private static void linuxAsPeripheral(LinuxPeer linux, BleHost host) {
        try (Program server = linux.start("btgatt-server -r")) {
            server.await("Started listening");
            linux.run("btmgmt add-adv -c -g -P CODED -d 06094c696e7578 1");
            ScanOptions coded = ScanOptions.defaults().withPhys(Set.of(Phy.LE_CODED));
            ScanResult found = host.find(coded.matchingName("Linux"), PATIENCE).await();
            assertThat(found.isExtended()).isTrue();
            Connection link = host.connect(found.address()).await();
            assertThat(link.phy().tx()).isEqualTo(Phy.LE_CODED);
            assertThat(link.client().read(0x0003).await()).asString().startsWith("Very");
        }
    }
}
