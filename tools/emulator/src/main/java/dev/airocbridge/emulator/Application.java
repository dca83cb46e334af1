package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.chip.Device;
import dev.airocbridge.emulator.internal.chip.Firmware;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Makes a board's own application talk, restart and crash. It needs {@link BootMode#APPLICATION}, {@link
 * BootMode#APPLICATION_WITH_HCI} or {@link BootMode#CONSOLE}, which as the log port carries only text; in the other
 * modes a call throws IllegalStateException. A board that is off, restarting or dumping ignores the calls.
 *
 * <p>The threads that may use it are those of {@link Board}.
 */
public final class Application {
    private static final int LONGEST_PAYLOAD = 2048;
    private static final byte[] READ_BD_ADDR = {0x01, 0x09, 0x10, 0x00};

    private final Device device;
    private final Timeline timeline;
    private final Alarm beat;
    private long period;
    private long beats;

    Application(Device device) {
        this.device = device;
        this.timeline = device.uart().timeline();
        this.beat = timeline.alarm(this::beat);
    }

    /** Writes the text as {@code printf} would, so a line needs its {@code \n}. Long text takes several frames. */
    public void trace(String text) {
        run(firmware -> firmware.trace(text.getBytes(StandardCharsets.UTF_8)));
    }

    /**
     * Traces a packet between the chip's own host and its controller.
     *
     * @param received whether it goes towards that host
     * @param packet starts with its H4 type, 1 to 5
     */
    public void traceHci(boolean received, byte[] packet) {
        Require.inRange("the packet's length", packet.length, 1, LONGEST_PAYLOAD);
        Require.inRange("the H4 type", packet[0], 1, 5);
        run(firmware -> firmware.traceHci(received, packet));
    }

    /** Sends any WICED frame. */
    public void send(int opcode, byte[] payload) {
        Require.inRange("the opcode", opcode, 0, 0xFFFF);
        Require.inRange("the payload's length", payload.length, 0, LONGEST_PAYLOAD);
        run(firmware -> firmware.send(opcode, payload));
    }

    /**
     * Traces a numbered line, {@code app: tick 1}, and an HCI command with its reply, at this interval. That goes on
     * through restarts. An interval of zero ends it.
     */
    public void traceEvery(Duration interval) {
        long nanos = Faults.nanos(interval);
        Require.that(nanos == 0 || nanos >= Timeline.MILLISECOND, "the time between traces must be 1 ms or more");
        timeline.run(() -> {
            period = nanos;
            if (nanos == 0) {
                beat.cancel();
            } else {
                beat.after(nanos);
            }
        });
    }

    /** Restarts the application, as its watchdog would. */
    public void restart() {
        run(firmware -> device.restartApplication());
    }

    /** Puts bytes into RAM, for a crash dump to show. A dump covers 0x200000 to 0x24FFFF and 0x270000 to 0x27FFFF. */
    public void store(long address, byte[] bytes) {
        Require.that(address >= 0x20_0000 && address <= 0x28_0000 - bytes.length, "RAM is from 0x200000 to 0x27FFFF");
        run(firmware -> device.storage().write(address, bytes));
    }

    /**
     * Writes a crash dump with these registers and 384 KiB of RAM, and then restarts. The dump takes 1.4 s at 3,000,000
     * baud, and 36 s at 115200. The log port shows only the restart.
     */
    public void crash(long pc, long lr, long sp) {
        Require.that(((pc | lr | sp) >>> 32) == 0, "a register must be from 0 to 0xFFFFFFFF");
        run(firmware -> firmware.crash((int) pc, (int) lr, (int) sp));
    }

    private void run(Consumer<Firmware> action) {
        timeline.run(() -> {
            BootMode mode = device.mode();
            if (mode == BootMode.HCI || mode == BootMode.DOWNLOAD || mode == BootMode.NOISE) {
                throw new IllegalStateException("the board runs no application: its boot mode is " + mode);
            }
            device.firmware().ifPresent(action);
        });
    }

    private void beat() {
        beat.after(period);
        device.firmware().ifPresent(firmware -> {
            firmware.trace(("app: tick " + ++beats + "\n").getBytes(StandardCharsets.US_ASCII));
            firmware.traceHci(false, READ_BD_ADDR);
            firmware.traceHci(
                    true,
                    Bytes.parseHex(
                            "04 0E 0A 01 09 10 00 " + Bytes.hex(device.address().toWire())));
        });
    }
}
