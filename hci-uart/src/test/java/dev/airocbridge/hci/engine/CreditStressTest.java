package dev.airocbridge.hci.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.acl.AclScheduler;
import dev.airocbridge.hci.acl.PduSource;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.testing.CreditPort;
import dev.airocbridge.hci.testing.Stress;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.transport.H4Transport;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The credit path on its real threads, with the stand-by timer off, so that a lost wake-up is lost for good. */
class CreditStressTest {
    private final CreditPort port = new CreditPort();
    private final Counters<HciMetric> counters = new Counters<>(HciMetric.class);
    private final List<ControllerException> faults = new CopyOnWriteArrayList<>();
    private final Map<Integer, AclLink> opened = new ConcurrentHashMap<>();
    private final EventLoop loop = TimeSource.of(Timebase.system()).newLoop("credits");
    private final RxRing ring = new RxRing();
    private final AclScheduler acl = new AclScheduler(() -> this.wire.kick(), counters);
    private final ThreadedWire wire = new ThreadedWire(
            new Wire.Parts("credits", port, ring, loop, counters, faults::add),
            new H4Transport(acl, new Intake(ring, acl, Capture.NONE, counters, faults::add), counters),
            Duration.ofDays(1));

    /** A link whose PDUs are their own numbers. */
    private final class Stream implements PduSource {
        final AtomicInteger offered = new AtomicInteger();
        final AtomicInteger arrived = new AtomicInteger();
        final int handle = port.connect(data -> assertThat(Bytes.i32(data, 0)).isEqualTo(arrived.getAndIncrement()));
        final AclLink link;
        private int taken;

        Stream() {
            Stress.await("the link opens", () -> opened.containsKey(handle));
            link = opened.remove(handle);
            link.attach(this, (first, bytes, offset, length) -> {});
        }

        void offer(int count) {
            for (int i = 0; i < count; i++) {
                offered.lazySet(offered.get() + 1); // no stronger than a ring's publication
                link.signal();
                Stress.jitter();
            }
        }

        void awaitArrival() {
            Stress.await("what was offered is written", () -> arrived.get() == offered.get());
        }

        @Override
        public int peek() {
            int size = taken < offered.get() ? Integer.BYTES : 0;
            Stress.jitter(); // lets the answer go stale
            return size;
        }

        @Override
        public void take(byte[] target, int offset) {
            Bytes.put32(target, offset, taken++);
        }
    }

    CreditStressTest() {
        acl.configure(new AclBuffers(251, CreditPort.BUFFERS), AclBuffers.NONE);
        loop.setPoller(() -> ring.drain(slot -> {
            if (slot.opened != null) {
                opened.put(slot.opened.handle(), slot.opened);
            }
        }));
        wire.start();
    }

    @Test
    void aLoneProducerIsNeverLeftWaiting() {
        burstsOn(1, Stress.rounds(3000));
    }

    @Test
    void linksThatShareTheCreditsAreNeverLeftWaiting() {
        burstsOn(3, Stress.rounds(1000));
    }

    private void burstsOn(int links, int bursts) {
        Stress.start(links, index -> {
                    Stream stream = new Stream();
                    for (int i = 0; i < bursts; i++) {
                        stream.offer(1 + ThreadLocalRandom.current().nextInt(i % 2 == 0 ? 2 : 6));
                        stream.awaitArrival();
                    }
                    port.disconnect(stream.handle);
                })
                .join();
    }

    @Test
    void linksThatEndWithPacketsOutGiveBackExactlyTheirCredits() {
        Stress.start(3, index -> {
                    for (int i = Stress.rounds(150); i > 0; i--) {
                        Stream stream = new Stream();
                        stream.offer(8);
                        int enough = ThreadLocalRandom.current().nextInt(8);
                        Stress.await("the link gets credits", () -> stream.arrived.get() >= enough);
                        port.disconnect(stream.handle);
                    }
                })
                .join();
    }

    @AfterEach
    void everyCreditIsBackAndNoMore() {
        try {
            port.hold(true);
            Stream last = new Stream();
            last.offer(2 * CreditPort.BUFFERS);
            Stress.await("every buffer is used", () -> port.buffersInUse() >= CreditPort.BUFFERS);
            assertThat(acl.outstanding()).isEqualTo(CreditPort.BUFFERS);
            port.hold(false);
            last.awaitArrival();
            assertThat(port.breaches()).isEmpty();
            assertThat(faults).isEmpty();
            assertThat(counters.get(HciMetric.UNEXPECTED_CREDITS)).isZero();
        } finally {
            wire.stop();
            port.close();
            loop.close();
        }
    }
}
