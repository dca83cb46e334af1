package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Notices a controller that has crashed or restarted, which on H4 looks just like one with nothing to say. After a
 * silence it asks a harmless question that a restarted chip answers differently: about a link if there is one, and
 * about a setting that start-up made. Stack thread only.
 */
final class Watchdog {
    static final Duration TICK = Duration.ofSeconds(1);
    private static final int QUIET_TICKS_WITH_DATA_OUT = 2;
    private static final int QUIET_TICKS = 5;
    /** The failed checks in a row that make a fault. A single one could be a passing error on the line. */
    private static final int MAX_MISSES = 2;

    private final HciEngine engine;
    private final boolean recovery;
    private final @Nullable RestartMarker marker;
    private long signsOfLife;
    private int quietTicks;
    private int misses;
    private boolean asking;

    /**
     * Creates a watchdog.
     *
     * @param marker null unless {@link #canDetectRestart} said so after start-up
     */
    Watchdog(HciEngine engine, boolean recovery, @Nullable RestartMarker marker) {
        this.engine = engine;
        this.recovery = recovery;
        this.marker = marker;
    }

    /** Whether the chip shows a {@link RestartMarker}. Blocks. */
    static boolean canDetectRestart(HciEngine engine, ControllerInfo info) {
        return RestartMarker.of(info).establish(engine, info);
    }

    /**
     * Checks for a restart before each command that can lead to a link. A chip that restarted unnoticed would reuse an
     * old link's handle, and that link's data would go to another peer. Any thread.
     */
    static void checkBefore(Command command, HciEngine engine, RestartMarker marker) {
        if (engine.acl().hasLinks()
                && Opcode.of(command.opcode()).filter(Opcode::canLeadToLink).isPresent()) {
            engine.send(marker.question()).thenAccept(reply -> {
                if (!marker.isShownBy(reply)) {
                    engine.fail(restarted(engine, "links"));
                }
            });
        }
    }

    /**
     * Judges a reply that came after its command's deadline. The host has treated that command as lost, so if it changed
     * anything, the chip may be advertising, connecting or encrypting without the host's knowledge.
     */
    static void checkLate(Reply reply, HciEngine engine) {
        boolean onlyReads = Opcode.of(reply.opcode()).filter(Opcode::isReadOnly).isPresent();
        if (reply.isSuccess() && !onlyReads) {
            engine.fail(new ControllerException(
                    Kind.STALLED,
                    engine.name() + " stalled, and carried out " + Opcode.describe(reply.opcode())
                            + " after its deadline,"
                            + " so its state is unknown. Check the RTS/CTS wiring and the chip's power."));
        }
    }

    private static ControllerException restarted(HciEngine engine, String forgotten) {
        return new ControllerException(
                Kind.RESET,
                engine.name() + " has forgotten its " + forgotten + ", so it restarted. Check its power supply.");
    }

    /**
     * Runs each second, and checks the chip if it has been quiet for too long.
     *
     * @param hosted whether a host stack relies on the chip's state. A restarted chip still answers commands, so then
     *     only ACL data counts as a sign of life.
     */
    void tick(boolean hosted) {
        Counters<HciMetric> counters = engine.counters();
        long signs = hosted
                ? counters.get(HciMetric.ACL_RECEIVED) + counters.get(HciMetric.ACL_COMPLETED)
                : counters.get(HciMetric.BYTES_READ);
        // Another host may have reset the chip, which is set up again only some time after that host has left.
        boolean ours = engine.isStrict() && !engine.isRelaying();
        quietTicks = ours && signs == signsOfLife && engine.backlog() == 0 ? quietTicks + 1 : 0;
        signsOfLife = signs;
        if (!asking && quietTicks >= (engine.acl().outstanding() > 0 ? QUIET_TICKS_WITH_DATA_OUT : QUIET_TICKS)) {
            quietTicks = 0;
            AclLink link = engine.anyOpenLink().orElse(null);
            if (link != null || recovery || hosted) {
                ask(link);
            }
        }
    }

    private void ask(@Nullable AclLink link) {
        asking = true;
        Command question = link == null
                ? marker != null ? marker.question() : Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION)
                : Command.of(
                        Opcode.READ_RSSI, new ByteWriter().u16(link.handle()).toArray());
        engine.send(question).whenComplete((reply, failure) -> {
            asking = false;
            if ((failure == null && !showsRestart(reply, link)) || engine.isRelaying()) {
                misses = 0;
                if (link != null && marker != null && !engine.isRelaying()) {
                    ask(null); // a restarted chip may have reused the handle for an unreported link
                }
            } else if (++misses < MAX_MISSES) {
                ask(link);
            } else if (failure == null) {
                engine.fail(restarted(engine, link == null ? "settings" : "links"));
            } else if (EventLoop.unwrap(failure) instanceof ControllerException fault) {
                engine.fail(fault);
            }
        });
    }

    private boolean showsRestart(Reply reply, @Nullable AclLink link) {
        return link == null
                ? marker != null && !marker.isShownBy(reply)
                : link.isOpen() && reply.status() == HciStatus.UNKNOWN_CONNECTION;
    }
}
