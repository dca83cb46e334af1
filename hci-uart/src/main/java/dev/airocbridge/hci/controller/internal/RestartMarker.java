package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;

/** A setting that start-up makes and a restart clears, by which the {@link Watchdog} tells that there was one. */
enum RestartMarker {
    LE_HOST_SUPPORT(Opcode.READ_LE_HOST_SUPPORT),
    /**
     * The marker for a chip without BR/EDR, which lacks LE Host Support. It adds 0.1 dB to signal strengths, which come
     * in whole dB.
     */
    RX_PATH_COMPENSATION(Opcode.LE_READ_RF_PATH_COMPENSATION);

    private final Opcode read;

    RestartMarker(Opcode read) {
        this.read = read;
    }

    static RestartMarker of(ControllerInfo info) {
        return info.supportsBredr() || info.supports(Opcode.READ_LE_HOST_SUPPORT)
                ? LE_HOST_SUPPORT
                : RX_PATH_COMPENSATION;
    }

    /**
     * Sets the marker if need be, and returns whether it reads back. A chip's own compensation is left alone. Blocks.
     */
    boolean establish(HciEngine engine, ControllerInfo info) {
        if (!info.supports(read)) {
            return false;
        }
        if (this == RX_PATH_COMPENSATION) {
            if (!Arrays.equals(engine.send(question()).await().returnParameters(), new byte[4])) {
                return false;
            }
            setAgain(engine);
        }
        return isShownBy(engine.send(question()).await());
    }

    /** Sets the marker again after a Reset. LE Host Support is set together with the event masks. */
    void setAgain(HciEngine engine) {
        if (this == RX_PATH_COMPENSATION) {
            engine.send(Command.of(
                    Opcode.LE_WRITE_RF_PATH_COMPENSATION,
                    new ByteWriter().u16(0).u16(1).toArray()));
        }
    }

    Command question() {
        return Command.of(read);
    }

    /** Whether the reply shows the marker. Any value but 0 counts, so that an application may set its own. */
    boolean isShownBy(Reply reply) {
        byte[] values = reply.returnParameters();
        return reply.isSuccess() && !Arrays.equals(values, new byte[values.length]);
    }
}
