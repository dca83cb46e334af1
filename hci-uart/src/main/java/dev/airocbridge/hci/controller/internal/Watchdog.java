package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Notices a controller that has crashed or restarted, which on H4 looks just like one with nothing to say. After a
 * silence it asks a harmless question, about a link if there is one. Stack thread only.
 */
final class Watchdog {
    static final Duration TICK = Duration.ofSeconds(1);
    private static final int QUIET_TICKS_WITH_DATA_OUT = 2;
    private static final int QUIET_TICKS = 5;
    /** One unanswered question could be a line fault that the next survives. */
    private static final int MAX_MISSES = 2;

    private final HciEngine engine;
    private final boolean watchWhenIdle;
    private long bytesRead;
    private int quietTicks;
    private int misses;
    private boolean asking;

    Watchdog(HciEngine engine, boolean watchWhenIdle) {
        this.engine = engine;
        this.watchWhenIdle = watchWhenIdle;
    }

    void tick() {
        long nowRead = engine.counters().get(HciMetric.BYTES_READ);
        quietTicks = nowRead == bytesRead && engine.backlog() == 0 && engine.isStrict() ? quietTicks + 1 : 0;
        bytesRead = nowRead;
        if (!asking && quietTicks >= (engine.acl().outstanding() > 0 ? QUIET_TICKS_WITH_DATA_OUT : QUIET_TICKS)) {
            quietTicks = 0;
            AclLink link = engine.anyOpenLink().orElse(null);
            if ((link != null || watchWhenIdle) && !engine.isRelaying()) {
                ask(link);
            }
        }
    }

    private void ask(@Nullable AclLink link) {
        asking = true;
        Command question = link == null
                ? Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION)
                : Command.of(
                        Opcode.READ_RSSI, new ByteWriter().u16(link.handle()).toArray());
        engine.send(question).whenComplete((reply, failure) -> {
            asking = false;
            boolean forgotten =
                    failure == null && link != null && link.isOpen() && reply.status() == HciStatus.UNKNOWN_CONNECTION;
            if ((failure == null && !forgotten) || engine.isRelaying()) {
                misses = 0;
            } else if (++misses < MAX_MISSES) {
                ask(link);
            } else if (failure == null) {
                engine.fail(new ControllerException(
                        Kind.RESET,
                        engine.name() + " has forgotten its links, so it restarted. Check its power supply."));
            } else if (EventLoop.unwrap(failure) instanceof ControllerException fault) {
                engine.fail(fault);
            }
        });
    }
}
