package dev.airocbridge.hci.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.testing.ScriptedPort;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class StartupTest {
    private static final String UPDATE_BAUD_3M = "01 18 FC 06 00 00 C0 C6 2D 00";

    private final ScriptedPort port = new ScriptedPort();
    private final ControllerOptions options = ControllerOptions.of(port);

    private static ControllerException failure(ControllerOptions options) {
        return catchThrowableOfType(ControllerException.class, () -> Controller.open(options));
    }

    @Test
    void readsWhatTheControllerCanDo() {
        try (Controller controller = Controller.open(options)) {
            assertThat(controller.info().address()).isEqualTo(Address.parse("20:81:9A:10:00:01"));
            assertThat(controller.info().version().lmpSubversion()).isEqualTo(0x220C);
            assertThat(controller.info().leBuffers()).isEqualTo(new AclBuffers(251, 4));
            assertThat(controller.info().supports(LeFeature.LE_2M_PHY)).isTrue();
            assertThat(controller.info().supports(LeFeature.LE_CODED_PHY)).isFalse();
            assertThat(port.takeCommands()).startsWith("01 03 0C 00").contains("01 01 20 08 5F 08 00 00 00 00 00 00");
        }
        assertThat(port.isOpen()).isFalse();
    }

    @Test
    void unmasksOnlyTheEventsOfFeaturesThatAreThere() {
        port.complete(0x2003, "00 00 00 00 00 00 00 00");
        Controller.open(options);
        assertThat(port.takeCommands()).contains("01 01 20 08 1F 00 00 00 00 00 00 00");
    }

    @Test
    void junkBeforeTheReplyIsSkippedAndCounted() {
        port.once(0x0C03, "FF 04 0E 04 01 03 0C 00");
        assertThat(Controller.open(options).metric(HciMetric.JUNK_BYTES)).isEqualTo(1);
        assertThat(port.takeCommands()).containsOnlyOnce("01 03 0C 00");
    }

    @Test
    void aCutOffReplyDoesNotSpoilTheSecondReset() {
        for (String stump : new String[] {"04", "04 0E", "04 0E 04 01", "02 40 20 FB 00 01", "04 FF F0"}) {
            port.once(0x0C03, stump);
            try (Controller controller = Controller.open(options)) {
                assertThat(port.takeCommands()).as(stump).startsWith("01 03 0C 00", "01 03 0C 00", "01 01 10 00");
            }
            port.takeCommands();
        }
    }

    @Test
    void withoutLeBuffersTheSharedPoolAndItsSixteenBitCountAreUsed() {
        port.on(0x2002, parameters -> "04 0E 07 01 02 20 00 00 00 00").complete(0x1005, "FD 03 40 04 01 01 00");
        assertThat(Controller.open(options).info().leBuffers()).isEqualTo(new AclBuffers(1021, 260));
    }

    @Test
    void aControllerWithNoBuffersIsRefused() {
        port.complete(0x2002, "00 00 00");
        assertThat(failure(options).kind()).isEqualTo(Kind.UNSUPPORTED);
    }

    @Test
    void switchesSpeedAndSwitchesBackOnClosing() {
        try (Controller controller = Controller.open(options.withBaud(3_000_000))) {
            assertThat(port.takeCommands()).contains(UPDATE_BAUD_3M);
            assertThat(controller.line().baud()).isEqualTo(3_000_000);
        }
        assertThat(port.chipBaud()).isEqualTo(115_200);
    }

    @Test
    void anotherVendorsChipStaysWhereItAnswered() {
        port.complete(0x1001, "0B 01 00 0B FF FF 01 00");
        assertThat(Controller.open(options.withBaud(3_000_000)).line().baud()).isEqualTo(115_200);
        assertThat(port.takeCommands()).doesNotContain(UPDATE_BAUD_3M);
    }

    @Test
    void aRefusedDefaultSpeedWarnsAndARefusedExplicitOneFails() {
        port.on(0xFC18, parameters -> ScriptedPort.commandComplete(0xFC18, "12"));
        try (Controller controller = Controller.open(options.withPreferredBaud(3_000_000))) {
            assertThat(controller.warnings()).anyMatch(text -> text.contains("stays at 115200 baud, not 3000000"));
        }
        assertThat(failure(options.withBaud(3_000_000)).kind()).isEqualTo(Kind.BAUD_FAILED);
    }

    @Test
    void theChipIsNotSentToASpeedThatTheAdapterLacks() {
        port.adapterSpeeds(baud -> baud <= 1_000_000);
        assertThat(failure(options.withBaud(3_000_000))).hasMessageContaining("adapter refuses");
        assertThat(port.chipBaud()).isEqualTo(115_200);
    }

    @Test
    void aChipLeftAtAnotherSpeedIsFound() {
        port.chipBaud(921_600);
        assertThat(Controller.open(options).line().baud()).isEqualTo(921_600);
    }

    @Test
    void silenceListsTheSpeedsTried() {
        port.on(0x0C03, parameters -> "");
        ControllerException failure = failure(options.withBaud(1_500_000));
        assertThat(failure.kind()).isEqualTo(Kind.SILENT);
        assertThat(failure).hasMessageContaining("115200, 1500000, 3000000, 1000000, 921600");
        assertThat(Duration.ofNanos(port.timebase().nanoTime())).isLessThan(Duration.ofSeconds(8));
        assertThat(port.isOpen()).isFalse();
    }

    @Test
    void resetWithoutAnAddressLooksLikeDownloadMode() {
        port.on(0x1009, parameters -> "");
        assertThat(failure(options).kind()).isEqualTo(Kind.DOWNLOAD_MODE);
    }

    @Test
    void aTruncatedAnswerIsNotHci() {
        port.complete(0x1001, "09");
        assertThat(failure(options).kind()).isEqualTo(Kind.NOT_HCI);
    }
}
