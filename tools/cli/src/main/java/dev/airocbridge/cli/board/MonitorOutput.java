package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.event.JsonLines;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.util.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints what {@code monitor} sees. Events come on the monitor's thread; the rest is for after it has closed. */
final class MonitorOutput implements Consumer<MonitorEvent>, AutoCloseable {
    private static final List<String> PACKET_TYPES = List.of("command", "acl", "sco", "event", "iso");
    private static final int LISTED_RANGES = 4;

    /** Lets the last events be printed before the verdict, without a stuck reader holding up the saving of the RAM. */
    private static final Duration LAST_LINES_TIME = Duration.ofMillis(200);

    private final Job job;
    private final EventLog log;
    private long skippedSinceEvent;
    private final AtomicLong skippedInAll = new AtomicLong();
    private volatile boolean anyEvent;
    private volatile @Nullable Crash crash;

    MonitorOutput(Job job) {
        this.job = job;
        log = new EventLog(job.out(), job.json, job::warn);
        log.start();
        if (job.json) {
            // Loading the JSON library at the first event would stop the reading of the port, and falsify the times.
            JsonLines.line(Events.named("text").put("time_ms", 0.5));
        }
    }

    void onReaderGone(Runnable action) {
        log.onReaderGone(action);
        if (log.isReaderGone()) {
            action.run();
        }
    }

    @Override
    public void accept(MonitorEvent event) {
        if (event instanceof MonitorEvent.Line line) {
            show(
                    event,
                    "text",
                    json -> json.put("text", line.text()),
                    () -> line.text().replace("\t", "    "));
        } else if (event instanceof MonitorEvent.Hci hci) {
            show(event, "hci", json -> describe(hci, json), () -> (hci.received() ? "< " : "> ") + hci);
        } else if (event instanceof MonitorEvent.Frame frame) {
            show(
                    event,
                    "frame",
                    json -> json.put("opcode", frame.opcode()).put("payload", GattText.hex(frame.payload())),
                    frame::toString);
        } else if (event instanceof MonitorEvent.Started) {
            show(event, "started", json -> {}, () -> "the application has started");
        } else if (event instanceof Crash dump) {
            crash = crash == null ? dump : crash;
            show(event, "crash", json -> describe(dump, json), dump::toString);
        } else if (event instanceof MonitorEvent.Skipped junk) {
            skippedInAll.addAndGet(junk.count());
            skippedSinceEvent += junk.count();
            if (!job.json) {
                String sample = junk.sample().isEmpty() ? "" : ": " + junk.sample();
                log.offer(line(event, "skipped", junk.count() + (junk.count() == 1 ? " byte" : " bytes") + sample));
            }
        } else if (event instanceof MonitorEvent.SpeedFound speed) {
            job.err().println("the speed is " + speed.baud() + " baud");
        } else if (event instanceof MonitorEvent.DumpBegun) {
            job.err().println("a crash dump is arriving; at 115200 baud one takes about 36 s");
        }
    }

    private void show(MonitorEvent event, String kind, Consumer<ObjectNode> keys, Supplier<String> words) {
        anyEvent = true;
        if (job.json) {
            ObjectNode json =
                    Events.named(kind).put("time_ms", Math.round(event.time().toNanos() / 1e3) / 1e3);
            keys.accept(json);
            log.add(skippedSinceEvent == 0 ? json : json.put("skipped_bytes", skippedSinceEvent));
        } else {
            log.offer(line(event, kind, words.get()));
        }
        skippedSinceEvent = 0;
    }

    /** The kind has a column of its own, so that a board's text cannot pass for another event. */
    private static String line(MonitorEvent event, String kind, String words) {
        return String.format(
                Locale.ROOT, "%9.3f  %-7s  %s", event.time().toMillis() / 1000.0, kind, Text.printable(words));
    }

    private static void describe(MonitorEvent.Hci hci, ObjectNode json) {
        byte[] packet = hci.packet();
        json.put("direction", hci.received() ? "in" : "out")
                .put("type", PACKET_TYPES.get(packet[0] - 1))
                .put("packet", GattText.hex(packet));
    }

    private static void describe(Crash dump, ObjectNode json) {
        json.put("pc", boxed(dump.pc())).put("lr", boxed(dump.lr())).put("sp", boxed(dump.sp()));
        dump.registers().forEach(json.putArray("registers")::add);
        json.put("complete", dump.isComplete()).put("bad_checksums", dump.badChecksums());
        ArrayNode ram = json.putArray("ram");
        dump.ram()
                .forEach(
                        range -> ram.addObject().put("address", range.address()).put("length", range.size()));
    }

    private static @Nullable Long boxed(OptionalLong value) {
        return value.isPresent() ? Long.valueOf(value.getAsLong()) : null;
    }

    /** Whether there was no crash, and every event was shown. It is final after {@link #close}. */
    boolean isGood() {
        return crash == null && log.dropped() == 0;
    }

    /** Reports any crash on standard error too, where a script's user will look, and saves the RAM. */
    void reportCrash(@Nullable Path file) {
        Crash dump = crash;
        if (dump == null) {
            return;
        }
        log.drain(LAST_LINES_TIME);
        job.err().println("airoc: the application crashed: " + dump);
        if (file == null) {
            job.err().println("  Give --dump FILE to keep the RAM of a crash.");
            return;
        }
        List<Segment> saved = dump.saveRam(file);
        String ranges =
                saved.stream().limit(LISTED_RANGES).map(Segment::toString).collect(Collectors.joining("; "));
        job.err()
                .println("  " + Text.printable(file.toString()) + " holds " + (saved.isEmpty() ? "no RAM" : ranges)
                        + (saved.size() > LISTED_RANGES
                                ? "; and " + (saved.size() - LISTED_RANGES) + " more ranges"
                                : ""));
        if (saved.size() < dump.ram().size()) {
            job.warn("ranges of RAM that lie far from the rest are left out. A name that ends in .hex keeps them all.");
        }
    }

    /** Says what to try if the run has shown nothing, and how much it could not read if it has. */
    void explainSilence(boolean speedKnown) {
        long skipped = skippedInAll.get();
        if (anyEvent && skipped > 0) {
            job.warn("bytes that were neither a whole frame nor text: " + skipped);
        } else if (skipped > 0) {
            job.warn(skipped + " bytes came, but were neither frames nor text"
                    + (speedKnown
                            ? ". Check --baud and --parity."
                            : " at any usual speed. Give --baud, or check --parity."));
        } else if (!anyEvent) {
            job.warn("nothing came. Many applications trace only to the kit's other port, or only as they start.");
        }
    }

    @Override
    public void close() {
        log.close();
    }
}
