package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.chip.Device;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Describes a fault of one command. The fault starts with the call that names its effect, and outlasts resets. Not safe
 * for several threads.
 *
 * <pre>{@code
 * board.faults().command(Opcode.WRITE_RAM).after(16).times(1).hardwareError();
 * }</pre>
 */
public final class CommandFault {
    private final Timeline timeline;
    private final Device device;
    private final int opcode;
    private int runsBeforeFault;
    private int times = Integer.MAX_VALUE;
    private double share = 1;

    CommandFault(Timeline timeline, Device device, int opcode) {
        this.timeline = timeline;
        this.device = device;
        this.opcode = Require.inRange("the opcode", opcode, 0, 0xFFFF);
    }

    /** Lets the command work so many times first. */
    public CommandFault after(int count) {
        runsBeforeFault = Require.inRange("the count", count, 0, Integer.MAX_VALUE);
        return this;
    }

    /** Ends the fault once it has occurred this many times. By default it never ends. */
    public CommandFault times(int count) {
        times = Require.inRange("the count", count, 1, Integer.MAX_VALUE);
        return this;
    }

    /** Makes the fault occur at random, with this probability. By default it always occurs. */
    public CommandFault share(double probability) {
        share = Faults.requireShare(probability);
        return this;
    }

    /** The command fails with this error code. The chip still lists it as supported. */
    public void refuse(int status) {
        Require.inRange("the error code", status, 1, 0xFF);
        start(parameters -> device.table().refuse(opcode, parameters, status));
    }

    /** The command has no effect and no answer. */
    public void ignore() {
        start(parameters -> {});
    }

    /** The firmware hangs: this command and all later ones go unanswered, until the chip restarts. */
    public void hang() {
        start(parameters -> device.commandFaults().hang(false));
    }

    /** Like {@link #hang()}, but Reset is still heard, and ends it. */
    public void hangUntilReset() {
        start(parameters -> device.commandFaults().hang(true));
    }

    /** The command is carried out late. */
    public void delay(Duration time) {
        long nanos = Faults.nanos(time);
        start(parameters -> device.later(nanos, () -> device.execute(opcode, parameters)));
    }

    /** The command has no effect, and its Command Complete holds this status and these return parameters. */
    public void reply(int status, byte[] returnParameters) {
        Require.inRange("the status", status, 0, 0xFF);
        Require.inRange("the length of the return parameters", returnParameters.length, 0, 251);
        byte[] copy = returnParameters.clone();
        start(parameters -> device.host().commandComplete(opcode, status, copy));
    }

    /** The chip answers with Hardware Error and its vendor event in place of a reply. */
    public void hardwareError() {
        start(parameters -> device.hardwareError());
    }

    /** The command is carried out, but only so many bytes of its reply reach the host. */
    public void truncateReply(int length) {
        Require.inRange("the length", length, 0, 258);
        start(parameters -> {
            device.uart().outbound().faults().cutNextTo = length;
            device.execute(opcode, parameters);
        });
    }

    private void start(Consumer<byte[]> effect) {
        timeline.run(() -> device.commandFaults().add(opcode, runsBeforeFault, times, share, effect));
    }
}
