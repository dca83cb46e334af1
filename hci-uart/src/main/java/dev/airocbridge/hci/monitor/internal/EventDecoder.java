package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.monitor.internal.FrameSplitter.Pause;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Text;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns an application's bytes into events. It is given bytes and time, in nanoseconds, by one thread. */
public final class EventDecoder {
    private static final long SHORT_PAUSE = Duration.ofMillis(200).toNanos();

    /** After this long, an unfinished frame is dropped, and an unfinished line or dump is reported as it stands. */
    private static final long LONG_PAUSE = Duration.ofSeconds(2).toNanos();

    private static final long LONG_SEARCH = Duration.ofSeconds(10).toNanos();
    private static final int SAMPLE = 80;

    /** For each kind of HCI trace, the packet's H4 type and the size of its header. */
    private static final int[] TYPES = {
        Headers.EVENT, Headers.COMMAND, Headers.ACL, Headers.ACL, Headers.ISO, Headers.ISO, Headers.SCO, Headers.SCO
    };

    private static final int[] HEADER_SIZES = {2, 3, 4, 4, 4, 4, 3, 3};

    private final long origin;
    private final Capture capture;
    private final Consumer<MonitorEvent> events;
    private final FrameSplitter splitter = new FrameSplitter(new Parts());
    private final LineBuffer framedText = new LineBuffer((text, size, at) -> line(text, at));
    private final LooseText looseText =
            new LooseText((text, size, at) -> line(text, at), (text, size, at) -> skip(text, size));
    private final StringBuilder sample = new StringBuilder();
    private long lastByte;
    private long skipped;
    private long skippedSince;
    private long unexplained;
    private @Nullable DumpCollector dump;
    private long lastOfDump;

    /**
     * Creates a decoder.
     *
     * @param origin the moment from which the events' times count
     */
    public EventDecoder(long origin, Capture capture, Consumer<MonitorEvent> events) {
        this.origin = origin;
        this.capture = capture;
        this.events = events;
        lastByte = origin;
    }

    /** Takes what one read gave, which is nothing if the port was silent. */
    public void accept(byte[] bytes, int length, long now) {
        if (length > 0) {
            lastByte = now;
            unexplained += length;
            splitter.accept(bytes, length);
        } else if (now - lastByte >= SHORT_PAUSE) {
            splitter.split(now - lastByte >= LONG_PAUSE ? Pause.LONG : Pause.SHORT);
        }
        flushOlderThan(now - LONG_PAUSE);
    }

    /** Reports all that is unfinished. */
    public void finish() {
        splitter.split(Pause.LONG);
        flushOlderThan(Long.MAX_VALUE);
    }

    /** About how many bytes have come since the last frame or line. */
    long unexplained() {
        return unexplained;
    }

    void speedFound(int baud, long now) {
        unexplained = 0;
        skipped = 0; // bytes at a wrong speed are no loss
        sample.setLength(0);
        emit(new MonitorEvent.SpeedFound(time(now), baud));
    }

    /** Counts bytes that came at a speed which proved wrong. They are reported only if no speed is found for long. */
    void skipAtWrongSpeed(int count, long now) {
        skippedSince = skipped == 0 ? now : skippedSince;
        skipped += count;
        lastByte = count > 0 ? now : lastByte;
        if (now - skippedSince >= LONG_SEARCH) {
            reportSkipped();
        }
    }

    private void flushOlderThan(long time) {
        framedText.flushIfOlderThan(time);
        looseText.flushIfOlderThan(time);
        if (skippedSince <= time) {
            reportSkipped();
        }
        if (lastOfDump <= time) {
            endDump();
        }
    }

    private Duration time(long at) {
        return Duration.ofNanos(at - origin);
    }

    private void emit(MonitorEvent event) {
        reportSkipped();
        events.accept(event);
    }

    private void line(String text, long at) {
        unexplained = 0;
        note(text);
        emit(new MonitorEvent.Line(time(at), text));
    }

    private void note(String text) {
        if (capture != Capture.NONE) {
            capture.text(Text.printable(text));
        }
    }

    private void skip(String text, int size) {
        skippedSince = skipped == 0 ? lastByte : skippedSince;
        skipped += size;
        text.chars().limit(SAMPLE - sample.length()).forEach(c -> sample.append(c >= ' ' && c <= '~' ? (char) c : '.'));
        if (dump != null) {
            dump.noteLoss();
        }
        if (skipped >= WicedHci.HEADER) {
            framedText.flush(); // a frame may be missing, so what follows is not the rest of this line
        }
    }

    private void reportSkipped() {
        if (skipped > 0) {
            MonitorEvent event = new MonitorEvent.Skipped(time(lastByte), skipped, sample.toString());
            skipped = 0;
            sample.setLength(0);
            events.accept(event);
        }
    }

    private void frame(int opcode, byte[] payload) {
        int kind = payload.length == 0 ? TYPES.length : Bytes.u8(payload, 0);
        if (opcode == WicedHci.TEXT_EVENT) {
            for (byte value : payload) {
                if (value != 0) {
                    framedText.add(value, lastByte);
                }
            }
        } else if (opcode == WicedHci.HCI_EVENT && kind < TYPES.length && payload.length > HEADER_SIZES[kind]) {
            payload[0] = (byte) TYPES[kind];
            hci(kind % 2 == 0, payload);
        } else if (opcode == WicedHci.STARTED_EVENT) {
            endLines();
            endDump();
            note("(the application has started)");
            emit(new MonitorEvent.Started(time(lastByte)));
        } else {
            emit(new MonitorEvent.Frame(time(lastByte), opcode, payload));
        }
    }

    private void hci(boolean received, byte[] packet) {
        capture.record(received, packet, 0, packet.length);
        if (!DumpCollector.isRecord(packet)) {
            emit(new MonitorEvent.Hci(time(lastByte), received, packet));
            return;
        }
        if (dump != null && dump.isFollowedBy(packet)) {
            endDump();
        }
        DumpCollector current = dump;
        if (current == null) {
            endLines();
            emit(new MonitorEvent.DumpBegun(time(lastByte)));
            current = new DumpCollector(time(lastByte));
            dump = current;
        }
        lastOfDump = lastByte;
        if (!current.add(packet)) {
            endDump();
        }
    }

    private void endLines() {
        framedText.flush();
        looseText.flushIfOlderThan(Long.MAX_VALUE);
    }

    private void endDump() {
        if (dump != null) {
            Crash crash = dump.result();
            dump = null;
            note("(the application has crashed: " + crash + ")");
            emit(crash);
        }
    }

    private final class Parts implements FrameSplitter.Sink {
        @Override
        public void packet(byte[] bytes, int offset, int length) {
            int opcode = bytes[offset] == WicedHci.START ? Bytes.u16(bytes, offset + 1) : -1;
            looseText.onPacket(opcode == WicedHci.TEXT_EVENT);
            unexplained = 0;
            if (opcode < 0) {
                hci(true, Arrays.copyOfRange(bytes, offset, offset + length));
            } else {
                frame(opcode, Arrays.copyOfRange(bytes, offset + WicedHci.HEADER, offset + length));
            }
        }

        @Override
        public boolean loose(byte value) {
            return looseText.add(value, lastByte);
        }

        @Override
        public void damaged(byte[] bytes, int offset, int length) {
            looseText.onPacket(false);
            skip(new String(bytes, offset, length, StandardCharsets.ISO_8859_1), length);
        }
    }
}
