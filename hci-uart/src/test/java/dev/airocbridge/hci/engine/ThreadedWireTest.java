package dev.airocbridge.hci.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Real threads on an adapter whose writes block, as they do while CTS is off. */
class ThreadedWireTest implements Port, ByteChannel, HciListener {
    private final BlockingQueue<byte[]> input = new LinkedBlockingQueue<>();
    private final CompletableFuture<Void> writing = new CompletableFuture<>();
    private final CompletableFuture<Void> writesReturn = new CompletableFuture<>();
    private final CompletableFuture<Void> callbacksReturn = new CompletableFuture<>();
    private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    private final List<ControllerException> faults = new CopyOnWriteArrayList<>();
    private final Counters<HciMetric> counters = new Counters<>(HciMetric.class);
    private final EventLoop loop = TimeSource.of(Timebase.system()).newLoop("wire-under-test");
    private volatile boolean unplugged;
    private final HciEngine engine = HciEngine.open(this, LineSettings.DEFAULT, loop, counters, Capture.NONE);

    ThreadedWireTest() {
        engine.setListener(this);
    }

    @AfterEach
    void noThreadIsLeft() {
        writesReturn.complete(null);
        callbacksReturn.complete(null);
        engine.close();
        loop.close();
        await(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().endsWith("wire-under-test")));
    }

    private static void await(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            Timebase.system().sleep(Duration.ofMillis(2));
        }
    }

    @Test
    void inputAndTimersGoOnWhileAWriteIsBlocked() throws InterruptedException {
        callbacksReturn.complete(null);
        Pending<Reply> reply = engine.send(Command.of(Opcode.RESET).withTimeout(Duration.ofSeconds(1)));
        writing.join();
        for (int i = 0; i < 3; i++) {
            input.add(Bytes.parseHex("04 57 00"));
            assertThat(events.take().code()).isEqualTo(0x57);
        }
        assertThatThrownBy(reply::await).hasMessageContaining("Flow control is holding our bytes back");
    }

    @Test
    void unpluggingDuringAWriteIsOneErrorAndFailsEveryCall() {
        Pending<Reply> first = engine.send(Command.of(Opcode.RESET).withTimeout(Duration.ofMinutes(1)));
        Pending<Reply> second = engine.send(Command.of(Opcode.READ_BD_ADDR));
        writing.join();
        unplugged = true;
        assertThatThrownBy(first::await).hasMessageContaining("unplugged");
        assertThatThrownBy(second::await).hasMessageContaining("unplugged");
        writesReturn.complete(null);
        engine.close();
        loop.submit(done -> done.complete(null)).await();
        assertThat(faults).singleElement().matches(fault -> fault.kind() == ControllerException.Kind.PORT_LOST);
    }

    @Test
    void aSlowCallbackHoldsTheReaderBackAndNothingIsLost() throws InterruptedException {
        int count = 4 * RxRing.SLOTS;
        for (int i = 0; i < count; i++) {
            input.add(new byte[] {0x04, 0x57, 2, (byte) i, (byte) (i >> 8)});
        }
        await(() -> counters.get(HciMetric.READER_HOLDS) > 0);
        assertThat(input).hasSizeGreaterThan(2 * RxRing.SLOTS);
        callbacksReturn.complete(null);
        for (int i = 0; i < count; i++) {
            assertThat(Bytes.u16(events.take().parameters(), 0)).isEqualTo(i);
        }
    }

    @Override
    public void onEvent(Event event) {
        callbacksReturn.join();
        events.add(event);
    }

    @Override
    public void onFault(ControllerException fault) {
        faults.add(fault);
    }

    @Override
    public String name() {
        return "wire-under-test";
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        return this;
    }

    @Override
    public int read(byte[] buffer) throws IOException {
        try {
            byte[] bytes = input.poll(10, TimeUnit.MILLISECONDS);
            if (unplugged) {
                throw new IOException("reading failed");
            }
            if (bytes == null) {
                return 0;
            }
            System.arraycopy(bytes, 0, buffer, 0, bytes.length);
            return bytes.length;
        } catch (InterruptedException e) {
            throw new IOException(e);
        }
    }

    @Override
    public void write(byte[] buffer, int length) throws IOException {
        writing.complete(null);
        writesReturn.join();
        if (unplugged) {
            throw new IOException("writing failed");
        }
    }

    @Override
    public boolean configure(LineSettings settings) {
        return true;
    }

    @Override
    public void close() {}
}
