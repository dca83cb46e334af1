package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.engine.ByteTap;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.transport.H5Config;
import dev.airocbridge.hci.transport.H5Transport;
import dev.airocbridge.hci.transport.H5Transport.Stage;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Finds the speed and parity at which a controller answers SYNC, and establishes the link. Blocks. */
final class H5Start implements ByteTap {
    static final Duration FIRST_WAIT = Duration.ofMillis(750);
    private static final Duration OTHER_WAIT = Duration.ofMillis(280);
    private static final Duration WAIT_WITHOUT_UART = Duration.ofSeconds(3);
    private static final Duration CONFIG_WAIT = Duration.ofSeconds(2);
    private static final Duration IDLE_WAIT = Duration.ofMillis(400);
    private static final Duration IDLE_POLL = Duration.ofNanos(200_000);
    /** The time for a written acknowledgement to pass the USB adapter. */
    private static final Duration ADAPTER_TIME = Duration.ofMillis(3);

    private static final long ACK_BYTES = 10;
    private static final int BYTES_SHOWN = 16;

    private final HciEngine engine;
    private final H5Transport h5;
    private final TimeSource time;
    private final ByteWriter firstBytes = new ByteWriter();
    private long byteCount;

    private H5Start(HciEngine engine, H5Transport h5) {
        this.engine = engine;
        this.h5 = h5;
        this.time = engine.loop().time();
    }

    /**
     * Changes the engine to H5 and links, at one of the speeds.
     *
     * @param firstWait how long the first speed is tried
     * @param until the search is repeated until this time
     */
    static void link(HciEngine engine, ControllerOptions options, Duration firstWait, long until, int... speeds) {
        begin(engine, options, speeds[0], false).search(options.line().withBaud(speeds[0]), firstWait, until, speeds);
    }

    /** Like {@link #link}, but sends no SYNC to a chip that has not chosen its transport yet. */
    static void linkIfOnH5(HciEngine engine, ControllerOptions options, int... speeds) {
        begin(engine, options, speeds[0], true)
                .search(options.line().withBaud(speeds[0]), ChipFinder.REPLY_TIME, 0, speeds);
    }

    private static H5Start begin(HciEngine engine, ControllerOptions options, int baud, boolean knockFirst) {
        ChipFinder.tune(engine, options.line().withBaud(baud));
        H5Settings offer = options.h5();
        H5Config config = new H5Config(offer.window(), offer.crc(), offer.outOfFrameFlowControl());
        H5Transport h5 = engine.useTransport((source, sink, counters) -> {
            H5Transport made = new H5Transport(source, sink, counters, config, engine.settings());
            if (knockFirst) {
                made.knockFirst();
            }
            return made;
        });
        return new H5Start(engine, h5);
    }

    /** Starts over on an engine that has lost its link, which makes the controller forget its state. */
    static void linkAgain(HciEngine engine, H5Transport h5, int... speeds) {
        LineSettings line = engine.settings().withBaud(speeds[0]);
        ChipFinder.tune(engine, line);
        h5.restart();
        engine.kick();
        new H5Start(engine, h5).search(line, FIRST_WAIT, 0, speeds);
    }

    /** Under H5, lets our last acknowledgement leave before the speed changes or the port closes. */
    static void drain(HciEngine engine) {
        if (engine.transport() instanceof H5Transport h5) {
            TimeSource time = engine.loop().time();
            for (long end = time.deadline(IDLE_WAIT); !h5.isIdle() && time.nanoTime() < end; ) {
                time.sleep(IDLE_POLL);
            }
            LineSettings line = engine.settings();
            time.sleep(Duration.ofSeconds(ACK_BYTES * line.bitsPerByte())
                    .dividedBy(line.baud())
                    .plus(ADAPTER_TIME));
        }
    }

    private void search(LineSettings first, Duration firstWait, long until, int[] speeds) {
        boolean uart = engine.channel().isUart();
        List<LineSettings> lines = uart ? candidates(first, speeds) : List.of(first);
        Thread waiter = Thread.currentThread();
        h5.onStageChange(() -> LockSupport.unpark(waiter));
        engine.setTap(this);
        try {
            if (links(uart ? firstWait : WAIT_WITHOUT_UART)) {
                return;
            }
            for (int i = 1; i < lines.size() || time.nanoTime() < until; i++) {
                if (ChipFinder.tune(engine, lines.get(i % lines.size()))) {
                    h5.restart();
                    engine.kick();
                    if (links(OTHER_WAIT)) {
                        return;
                    }
                }
            }
            throw unanswered(uart ? lines : List.of());
        } finally {
            engine.setTap(null);
            h5.onStageChange(() -> {});
        }
    }

    /**
     * The line settings to try. Some firmware uses even parity for H5, so that is tried too at the two likeliest
     * speeds.
     */
    private static List<LineSettings> candidates(LineSettings first, int[] speeds) {
        List<LineSettings> lines = new ArrayList<>();
        for (int i = 0; i < speeds.length; i++) {
            lines.add(first.withBaud(speeds[i]));
            if (i < 2 && first.parity() == Parity.NONE) {
                lines.add(first.withBaud(speeds[i]).withParity(Parity.EVEN));
            }
        }
        return lines;
    }

    private boolean links(Duration wait) {
        BooleanSupplier answered =
                () -> h5.stage() != Stage.UNINITIALIZED || engine.fault().isPresent();
        if (!time.waitUntil(answered, time.deadline(wait)) && h5.wasKnockAnswered()) {
            time.waitUntil(answered, time.deadline(FIRST_WAIT)); // it takes two SYNCs, which come 250 ms apart
        }
        if (h5.stage() != Stage.UNINITIALIZED) {
            time.waitUntil(() -> h5.stage() == Stage.ACTIVE || engine.fault().isPresent(), time.deadline(CONFIG_WAIT));
        }
        engine.fault().ifPresent(fault -> {
            throw fault;
        });
        if (h5.stage() == Stage.INITIALIZED) {
            throw new ControllerException(
                    Kind.NOT_HCI,
                    engine.name() + " answered H5 SYNC but not CONFIG" + describe(List.of(engine.settings())) + "; "
                            + heard() + ". Check that TX is not joined to RX, and reset the board.");
        }
        return h5.stage() == Stage.ACTIVE;
    }

    private synchronized ControllerException unanswered(List<LineSettings> lines) {
        return new ControllerException(
                byteCount == 0 ? Kind.SILENT : Kind.NOT_HCI,
                engine.name() + " did not answer H5 SYNC" + describe(lines) + "; " + heard() + ". The chip may speak"
                        + " only H4, or have chosen it since its last restart"
                        + (byteCount == 0
                                ? ". If it had just entered download mode, which takes nothing before an H4 Reset, put it there again and give it firmware first."
                                : "; 'airoc probe' tells."));
    }

    private static String describe(List<LineSettings> lines) {
        return lines.stream()
                .map(LineSettings::parity)
                .distinct()
                .map(parity -> lines.stream()
                        .filter(line -> line.parity() == parity)
                        .map(line -> String.valueOf(line.baud()))
                        .collect(Collectors.joining(
                                ", ",
                                " at ",
                                " baud with parity " + parity.name().toLowerCase(Locale.ROOT))))
                .collect(Collectors.joining(", or"));
    }

    private synchronized String heard() {
        return byteCount == 0
                ? "no bytes arrived"
                : byteCount + " bytes arrived, starting with " + Bytes.hex(firstBytes.toArray());
    }

    @Override
    public synchronized void onBytes(byte[] bytes, int length) {
        byteCount += length;
        firstBytes.bytes(bytes, 0, Math.min(length, BYTES_SHOWN - firstBytes.size()));
    }
}
