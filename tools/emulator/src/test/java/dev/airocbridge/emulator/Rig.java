package dev.airocbridge.emulator;

import static dev.airocbridge.emulator.RawHost.le16;

import dev.airocbridge.hci.time.VirtualClock;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.AfterEach;

/** An emulator on a virtual clock. A breach that a test has not taken fails it. */
abstract class Rig {
    static final String HANDLE = "40 00";

    final VirtualClock clock = VirtualClock.create();
    LongSupplier stolen = () -> 0;
    final Emulator emulator = new Emulator(clock, () -> stolen.getAsLong());

    @AfterEach
    void closeEmulator() {
        emulator.close();
    }

    RawHost open(BoardOptions.Builder options) {
        return new RawHost(clock, emulator.addBoard(options.build()));
    }

    RawHost host(BoardOptions.Builder options) {
        return open(options).start();
    }

    RawHost host() {
        return host(BoardOptions.builder());
    }

    void sleep(long millis) {
        clock.sleep(Duration.ofMillis(millis));
    }

    static void advertise(RawHost host) {
        host.ok(0x2006, "20 00 20 00 00 00 00 00 00 00 00 00 00 07 00");
        host.ok(0x200A, "01");
    }

    /** The interval is in units of 1.25 ms; the supervision timeout is 4 s. */
    static String timing(int interval) {
        return le16(interval) + " " + le16(interval) + " 00 00 90 01 00 00 00 00";
    }

    /** Waits out what the chips do unasked on a new link, and returns the central's handle. */
    static String connect(RawHost central, RawHost peripheral, int interval) {
        advertise(peripheral);
        central.ok(0x200D, "10 00 10 00 00 00 " + peripheral.address() + " 00 " + timing(interval));
        peripheral.expect("04 3E 13 01 00 .. 00 01 00 " + central.address());
        String handle = central.expect("04 3E 13 01 00 .. 00 00 00 " + peripheral.address())
                .substring(15, 20);
        for (RawHost host : List.of(central, peripheral)) {
            host.expect("04 FF 05 55");
            host.expect("04 3E 0B 07");
        }
        return handle;
    }
}
