package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** On a link, a board behaves as the CYW20819's own firmware does, and as logs of its relatives show. */
class ChipLinkTest extends Rig {
    private static final String PACKET = "02 40 00 01 00 55";
    private static final String LONGEST = HANDLE + " FB 00 48 08";
    private static final String TO_2M = HANDLE + " 00 02 02 00 00";

    private final RawHost central = host();
    private final RawHost peripheral = host();

    private void create() {
        central.ok(0x200D, "10 00 10 00 00 00 " + peripheral.address() + " 00 " + timing(40));
    }

    @Test
    void aNewLinkBringsAVendorEventAndTheChipsOwnDataLengthUpdate() {
        peripheral.ok(0x2024, "FB 00 48 08");
        advertise(peripheral);
        create();
        for (RawHost host : List.of(central, peripheral)) {
            host.expect("04 3E 13 01 00 40 00");
            host.expect("04 FF 05 55 00 00 40 00$");
            assertThat(host.command(0x2022, LONGEST)).isEqualTo("0C 40 00");
        }
        central.expect("04 3E 0B 07 40 00 1B 00 48 01 FB 00 48 08");
        peripheral.expect("04 3E 0B 07 40 00 FB 00 48 08 1B 00 48 01");

        central.ok(0x2022, LONGEST);
        assertThat(central.command(0x2022, LONGEST)).isEqualTo("0C 40 00");
        central.expect("04 3E 0B 07 40 00 FB 00 48 08 FB 00 48 08");
        assertThat(central.command(0x2022, HANDLE + " FB 00 90 42")).isEqualTo("12 40 00");
    }

    @Test
    void aSecondProcedureOfTheSameKindIsRefused() {
        connect(central, peripheral, 40);
        central.ok(0x2013, HANDLE + timing(24));
        assertThat(central.command(0x2013, HANDLE + timing(12))).isEqualTo("0C");
        central.ok(0x2032, TO_2M);
        central.ok(0x2032, TO_2M);
        central.expect("04 3E 06 0C 23 40 00 00 00$");
        central.expect("04 3E 06 0C 00 40 00 02 02$");
        central.ok(0x0406, HANDLE + " 13");
        assertThat(central.command(0x0406, HANDLE + " 13")).isEqualTo("17");
    }

    @Test
    void everySetPhyEndsWithAnEvent() {
        connect(central, peripheral, 40);
        central.ok(0x2032, HANDLE + " 00 01 01 00 00");
        central.expect("04 3E 06 0C 00 40 00 01 01$");
        central.ok(0x2032, HANDLE + " 00 04 04 00 00");
        central.expect("04 3E 06 0C 11 40 00 00 00$");
    }

    @Test
    void creditsComeInTwosAndASingleOneLate() {
        connect(central, peripheral, 40);
        central.write(PACKET.repeat(3));
        central.expect("04 13 05 01 40 00 02 00");
        sleep(245);
        assertThat(central.inbox).isEmpty();
        sleep(10);
        assertThat(central.inbox).containsExactly("04 13 05 01 40 00 01 00");
    }

    @Test
    void oneEventCanNameTwoHandles() {
        connect(central, peripheral, 40);
        connect(central, host(), 40);
        central.write(PACKET + "02 41 00 01 00 55");
        central.expect("04 13 09 02 40 00 01 00 41 00 01 00");
    }

    @Test
    void aLinksEndFinishesItsPhyUpdateAndReportsUnsentPacketsAsCompleted() {
        connect(central, peripheral, 40);
        peripheral.board.setInRange(false);
        central.ok(0x2032, TO_2M);
        central.write(PACKET.repeat(3));
        sleep(5000);
        assertThat(central.inbox)
                .containsExactly("04 3E 06 0C 08 40 00 00 00", "04 13 05 01 40 00 03 00", "04 05 04 00 40 00 08");
        peripheral.board.setInRange(true);
        assertThat(connect(central, peripheral, 40)).isEqualTo(HANDLE);
    }

    @Test
    void aLinkThatFailsAtTheCentralIsNeverSeenByThePeripheral() {
        central.board.faults().failNextLinks(1);
        advertise(peripheral);
        create();
        central.expect("04 3E 13 01 00 40 00");
        central.expect("04 FF");
        central.ok(0x2016, HANDLE);
        sleep(290);
        assertThat(central.inbox).isEmpty();
        sleep(20);
        assertThat(central.inbox).containsExactly("04 3E 0C 04 3E 40 00" + " 00".repeat(8), "04 05 04 00 40 00 3E");
        assertThat(peripheral.inbox).isEmpty();

        create();
        peripheral.expect("04 3E 0B 07 40 00");
    }

    @Test
    void aLinkThatFailsAtThePeripheralIsSeenByBoth() {
        peripheral.board.faults().failLinks(1);
        advertise(peripheral);
        create();
        for (RawHost host : List.of(central, peripheral)) {
            host.expect("04 3E 13 01 00 40 00");
            host.expect("04 05 04 00 40 00 3E");
        }
    }
}
