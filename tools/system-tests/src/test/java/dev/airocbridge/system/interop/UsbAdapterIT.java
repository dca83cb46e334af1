package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.bench.TputService;
import dev.airocbridge.cli.Main;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The command in a guest, where an emulated board is behind Linux's own driver for an FTDI adapter. */
@Interop
class UsbAdapterIT {
    private static final String AIROC = "'" + Path.of(System.getProperty("java.home"), "bin", "java")
            + "' -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -cp '"
            + System.getProperty("java.class.path") + "' "
            + Main.class.getName();

    private static Emulator emulator;
    private static Board board;
    private static LinuxPeer linux;

    @BeforeAll
    static void plugIn() {
        emulator = Emulator.realTime();
        // QEMU does not pass the adapter's speed on to the pty.
        board = emulator.addBoard(BoardOptions.builder().ignoreBaud(true).build());
        linux = LinuxPeer.withUsbAdapter(Path.of(board.openPty().name()));
    }

    @AfterAll
    static void unplug() {
        try (Emulator boards = emulator) {
            linux.close();
        }
    }

    @Test
    void portsListsTheAdapterWithItsUsbIds() {
        assertThat(linux.run(AIROC + " ports")).containsPattern("/dev/ttyUSB0 +0403:6001");
    }

    /** The driver reports success for 4,000,000, which this adapter lacks, and runs at 9600. */
    @Test
    void probeFindsTheChipAndDoesNotSendItToASpeedThatTheAdapterLacks() {
        assertThat(linux.run(AIROC + " probe --port /dev/ttyUSB0"))
                .contains("CYW20819", board.address().toString(), "latency timer");
        try (Program tooFast = linux.start(AIROC + " hci --port /dev/ttyUSB0 --baud 4000000 0x1001")) {
            assertThat(tooFast.awaitExit()).isEqualTo(3);
            assertThat(tooFast.output()).contains("stays at 115200 baud, not 4000000: the serial adapter refuses");
        }
    }

    @Test
    void streamGoesOnAfterTheAdapterIsUnpluggedAndPluggedIn() {
        String authorized =
                linux.run("readlink -f /sys/class/tty/ttyUSB0/device/../..").strip() + "/authorized";
        try (Program stream = linux.start(AIROC + " stream --port /dev/ttyUSB0 --size 8 --recover");
                BleHost central = BleHost.open(emulator.addBoard().port())) {
            stream.await("advertising as TPUT");
            assertThat(board.baud()).isEqualTo(3_000_000);

            linux.run("echo 0 >" + authorized);
            stream.await("probably unplugged");
            stream.await("does not exist"); // the old device is closed, so the new one gets its name
            linux.run("echo 1 >" + authorized);
            stream.await("is back");

            try (Connection link = central.connect(board.address()).await()) {
                GattClient client = link.client();
                AtomicInteger values = new AtomicInteger();
                client.subscribe(
                                client.discover(TputService.SERVICE, TputService.NOTIFY)
                                        .await(),
                                value -> values.incrementAndGet())
                        .await();
                Workspace.await(() -> values.get() >= 100, () -> "only " + values + " values from " + stream);
            }
        }
    }
}
