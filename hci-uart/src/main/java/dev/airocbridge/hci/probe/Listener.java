package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.engine.ByteTap;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.transport.H4Transport;
import dev.airocbridge.hci.transport.Transport;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/** Keeps the first bytes that a port sends, and sends it bytes that are not HCI. */
final class Listener implements ByteTap {
    private static final int MOST_KEPT = 8192;

    private final HciEngine engine;
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();

    Listener(HciEngine engine) {
        this.engine = engine;
    }

    @Override
    public synchronized void onBytes(byte[] bytes, int length) {
        kept.write(bytes, 0, Math.min(length, MOST_KEPT - kept.size()));
    }

    synchronized void forget() {
        kept.reset();
    }

    synchronized Heard heard() {
        return new Heard(engine.settings().baud(), kept.toByteArray());
    }

    /** Sends the bytes and listens. The engine's threads write them, because flow control can block a write. */
    void say(byte[] bytes, Duration listenTime) {
        engine.useTransport((source, sink, counters) -> new Burst(bytes));
        engine.loop().time().sleep(listenTime);
        engine.useTransport(H4Transport::new);
    }

    private static final class Burst implements Transport {
        private final byte[] bytes;
        private final AtomicBoolean sent = new AtomicBoolean();

        Burst(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public int decode(byte[] input, int from, int to, long now) {
            return to;
        }

        @Override
        public int gather(byte[] buffer, long now) {
            if (sent.getAndSet(true)) {
                return 0;
            }
            System.arraycopy(bytes, 0, buffer, 0, bytes.length);
            return bytes.length;
        }

        @Override
        public void discardPartial() {}

        @Override
        public void setStrict(boolean strict) {}
    }
}
