package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.gap.internal.radio.Waiters;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Require;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sets BR/EDR up when it is first used, and makes us connectable and discoverable, Core Vol 3, Part C, 4. */
public final class PageScan implements Activity {
    private static final int INQUIRY_SCAN = 0x01;
    private static final int PAGE_SCAN = 0x02;
    private static final int NAME_SIZE = 248;

    private final Radio radio;
    private final Waiters starting = new Waiters();
    private final Waiters stopping = new Waiters();
    private final Set<Opcode> modesWritten = EnumSet.noneOf(Opcode.class);
    private volatile boolean secureConnections = true;
    private boolean inUse;
    private int wanted;
    private int enabled;
    private @Nullable String name;
    private @Nullable String nameWritten;

    PageScan(Radio radio) {
        this.radio = radio;
    }

    /** Sets whether Secure Connections is offered on BR/EDR. Any thread. */
    void setSecureConnections(boolean offered) {
        secureConnections = offered;
    }

    /**
     * Has BR/EDR set up, as it is about to be used.
     *
     * @throws HciException if the controller has no BR/EDR
     */
    void prepare() {
        if (!radio.info().supportsBredr() || radio.info().bredrBuffers().isEmpty()) {
            throw new HciException(
                    "the controller has no BR/EDR; use LE, or a dual-mode chip",
                    HciStatus.UNSUPPORTED_FEATURE_OR_PARAMETER);
        }
        inUse = true;
    }

    void start(@Nullable String newName, Pending<Void> result) {
        Require.that(
                newName == null || newName.getBytes(StandardCharsets.UTF_8).length <= NAME_SIZE,
                "a device name has 248 bytes at most");
        prepare();
        name = newName;
        wanted = newName == null ? PAGE_SCAN : PAGE_SCAN | INQUIRY_SCAN;
        stopping.complete();
        starting.add(result);
    }

    void stop(Pending<Void> result) {
        wanted = 0;
        name = null;
        starting.complete();
        stopping.add(result);
    }

    boolean isAccepting() {
        return wanted != 0;
    }

    @Override
    public @Nullable Step next(boolean paused) {
        Step step = inUse ? switchOn(Opcode.WRITE_SIMPLE_PAIRING_MODE) : null;
        if (step == null && inUse && secureConnections) {
            step = switchOn(Opcode.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT);
        }
        if (step != null) {
            return step;
        }
        String newName = name;
        if (newName != null && !newName.equals(nameWritten)) {
            byte[] padded = Arrays.copyOf(newName.getBytes(StandardCharsets.UTF_8), NAME_SIZE);
            return new Step(Command.of(Opcode.WRITE_LOCAL_NAME, padded), () -> nameWritten = newName, this::onRefused);
        }
        int scans = wanted;
        if (scans != enabled) {
            Command command = Command.of(Opcode.WRITE_SCAN_ENABLE, (byte) scans);
            return scans == 0
                    ? Step.regardless(command, () -> enabled = 0)
                    : new Step(command, () -> enabled = scans, this::onRefused);
        }
        starting.complete();
        stopping.complete();
        return null;
    }

    /**
     * The command that enables this mode, or null if none is needed. A refusal shows later, as a pairing that fails or
     * is weaker.
     */
    private @Nullable Step switchOn(Opcode mode) {
        return modesWritten.contains(mode) || !radio.info().supports(mode)
                ? null
                : Step.regardless(Command.of(mode, (byte) 1), () -> modesWritten.add(mode));
    }

    private void onRefused(Throwable failure) {
        wanted = 0;
        name = null;
        starting.fail(failure);
    }

    @Override
    public void onFault(ControllerException fault) {
        modesWritten.clear();
        enabled = 0;
        nameWritten = null;
        if (!starting.isEmpty()) {
            onRefused(fault);
        }
        stopping.complete();
    }
}
