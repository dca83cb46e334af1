package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.transport.Transport;
import java.io.IOException;
import java.time.Duration;

/** Does the I/O threads' work as steps on the virtual clock, where no call blocks. */
final class VirtualWire extends Wire {
    private static final Duration READ_TIMEOUT = Duration.ofMillis(100);

    private final Timer soon;
    private final Timer transportTimer;
    private final Timer silence;

    VirtualWire(Parts parts, Transport transport) {
        super(parts, transport);
        Simulation clock = (Simulation) parts.loop().time(); // not the loop's timers, which a slow callback holds up
        soon = clock.newTimer(this::step);
        transportTimer = clock.newTimer(this::step);
        silence = clock.newTimer(() -> {
            onSilence();
            watchSilence();
        });
    }

    @Override
    void start() {
        parts.channel().onReadable(this::kick);
        kick();
    }

    @Override
    void kick() {
        if (!soon.isRunning()) {
            soon.startAt(parts.loop().nanoTime());
        }
    }

    @Override
    void resume() {
        kick();
    }

    @Override
    boolean isWriteBlocked() {
        return false;
    }

    private void step() {
        try {
            while (!stopped && receive() && !held) {
                watchSilence();
            }
            boolean wrote = true;
            while (wrote && !stopped) {
                wrote = transmit(parts.loop().nanoTime());
            }
        } catch (IOException e) {
            lose(e);
        }
        if (stopped || transport.deadline() == TimeSource.NEVER) {
            transportTimer.cancel();
        } else {
            transportTimer.startAt(transport.deadline());
        }
    }

    private void watchSilence() {
        if (transport.isMidPacket() && !stopped) {
            silence.start(READ_TIMEOUT);
        } else {
            silence.cancel();
        }
    }
}
