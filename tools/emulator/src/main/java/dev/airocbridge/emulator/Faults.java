package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.chip.Device;
import dev.airocbridge.emulator.internal.chip.Socket;
import dev.airocbridge.emulator.internal.line.LineFaults;
import dev.airocbridge.emulator.internal.line.Recurrence;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Makes things go wrong on one board. Random faults follow the board's seed. Settings outlast resets and power cycles,
 * until {@link #clear()}. A share is a probability from 0 to 1. The threads that may use it are those of {@link Board}.
 *
 * <p>After a fault that a host cannot detect, the host's breaches are not counted until it has reset the chip.
 */
public final class Faults {
    private static final long RESTART_TIME = 20 * Timeline.MILLISECOND;
    private static final int PHYS = 3;

    private final Timeline timeline;
    private final Device device;
    private final Uart uart;
    private final Antenna antenna;
    private final Socket socket;
    private final SplittableRandom random;
    private final List<Recurrence> recurrences = new ArrayList<>();

    Faults(Device device, Antenna antenna, Socket socket, SplittableRandom random) {
        this.device = device;
        this.uart = device.uart();
        this.timeline = uart.timeline();
        this.antenna = antenna;
        this.socket = socket;
        this.random = random;
    }

    /** Begins to describe a fault of the command with this opcode. */
    public CommandFault command(int opcode) {
        return new CommandFault(timeline, device, opcode);
    }

    /** Begins to describe a fault of a command that the library knows by name. */
    public CommandFault command(Opcode opcode) {
        return command(opcode.code());
    }

    /** Gives the board a defect, or removes it. */
    public void set(Defect defect, boolean on) {
        timeline.run(() -> {
            antenna.defects.remove(defect);
            if (on) {
                antenna.defects.add(defect);
            }
            device.station().conditionsChanged();
        });
    }

    /** Drops this share of the bytes. */
    public void loseBytes(Direction direction, double share) {
        timeline.run(() -> line(direction).lostBytes = requireShare(share));
    }

    /** Flips one bit in this share of the bytes. */
    public void changeBytes(Direction direction, double share) {
        timeline.run(() -> line(direction).changedBytes = requireShare(share));
    }

    /** Puts a byte {@code 00}, {@code 31} or {@code 34} before this share of the chip's packets or the host's writes. */
    public void strayBytes(Direction direction, double share) {
        timeline.run(() -> line(direction).strayBytes = requireShare(share));
    }

    /** Loses so many bytes once, starting in the middle of the next packet or write. */
    public void loseNextBytes(Direction direction, int count) {
        timeline.run(() -> line(direction).bytesToLose = Require.inRange("the count", count, 0, Integer.MAX_VALUE));
    }

    /** Loses or damages this share of the H5 frames, in both directions. */
    public void loseFrames(double share) {
        timeline.run(() -> {
            line(Direction.TO_HOST).lostFrames = requireShare(share);
            line(Direction.TO_CHIP).lostFrames = share;
        });
    }

    /** Hands the host its bytes in pieces of 1 to 16, which is legal. */
    public void splitReads(boolean on) {
        timeline.run(() -> uart.outbound().setSplit(on));
    }

    /** Above this rate, about one byte in 200 towards the host is changed, as on a poor cable. */
    public void highestCleanBaud(int baud) {
        timeline.run(() -> uart.setHighestCleanBaud(baud));
    }

    /** Sends a copy of these bytes to the host as they are, behind what the chip has sent so far. */
    public void inject(byte[] bytes) {
        byte[] copy = bytes.clone();
        misbehave(() -> uart.outbound().send(copy, 0));
    }

    /** The chip neither reads nor sends for a while, and holds the host off with its RTS line. */
    public void stall(Duration time) {
        long nanos = nanos(time);
        timeline.run(() -> {
            device.host().forgiveCommandCredit(nanos);
            uart.stall(nanos);
        });
    }

    /**
     * The chip sends XOFF, takes no packet for a while, and sends XON.
     *
     * @throws IllegalStateException unless an H5 link with out-of-frame flow control is up
     */
    public void xoff(Duration time) {
        timeline.run(() -> device.xoff(nanos(time)));
    }

    /** The chip reports Hardware Error 0, with the vendor event that has been seen beside it. */
    public void hardwareError() {
        misbehave(device::hardwareError);
    }

    /** The chip restarts by itself, and so loses its links, patch, rate and written address. On H5 it sends a SYNC. */
    public void restart() {
        misbehave(() -> device.crash(RESTART_TIME));
    }

    /** The port disappears, with the link to its pty, and the chip loses power. */
    public void unplug() {
        timeline.run(socket::unplug);
    }

    /** Unplugs the board, and plugs it in again after that time. */
    public void unplug(Duration time) {
        long nanos = nanos(time);
        timeline.run(() -> socket.unplugFor(nanos));
    }

    /** Plugs the board in, after unplugging it if need be. A pty comes back as a new device, at the same link. */
    public void replug() {
        timeline.run(socket::replug);
    }

    /** This share of the radio packets to the board fail their CRC. Links repeat them; RF tests count fewer. */
    public void packetErrors(double share) {
        timeline.run(() -> Arrays.fill(antenna.errorRates, requireShare(share)));
    }

    /** Like {@link #packetErrors(double)}, for one LE PHY: 1 for 1M, 2 for 2M, 3 for Coded. */
    public void packetErrors(int phy, double share) {
        timeline.run(() -> antenna.errorRates[Require.inRange("the PHY", phy, 1, PHYS)] = requireShare(share));
    }

    /** This share of the data packets that the board receives reach its host with their last byte changed. */
    public void corruptData(double share) {
        timeline.run(() -> antenna.corruption = requireShare(share));
    }

    /**
     * This share of the board's new LE links fail to establish, as happens on real radios: LE Connection Complete
     * reports success, nothing passes, and six intervals later the link ends with error 0x3E. If the board is the
     * central, its peer notices nothing and goes on advertising. Between two boards, the larger share counts.
     */
    public void failLinks(double share) {
        timeline.run(() -> antenna.failingLinks = requireShare(share));
    }

    /** Makes the board's next LE links, so many of them, fail as in {@link #failLinks}. */
    public void failNextLinks(int count) {
        timeline.run(() -> antenna.linksToFail = Require.inRange("the count", count, 0, Integer.MAX_VALUE));
    }

    /** This share of the Number Of Completed Packets events are never sent. */
    public void loseCredits(double share) {
        timeline.run(() -> antenna.lostCredits = requireShare(share));
    }

    /**
     * Causes a fault again and again, at random times with this mean interval. The fault runs on the emulator's thread
     * and must not wait: {@code faults.atRandom(Duration.ofSeconds(5), faults::hardwareError)}.
     */
    public void atRandom(Duration meanInterval, Runnable fault) {
        long mean = nanos(meanInterval);
        Require.that(mean >= Timeline.MILLISECOND, "the mean time between faults must be 1 ms or more");
        timeline.run(() -> recurrences.add(new Recurrence(timeline, random.split(), mean, fault)));
    }

    /** Ends every lasting fault and defect. What has already happened stays so. */
    public void clear() {
        timeline.run(() -> {
            recurrences.forEach(Recurrence::stop);
            recurrences.clear();
            device.commandFaults().clear();
            line(Direction.TO_HOST).clear();
            line(Direction.TO_CHIP).clear();
            uart.outbound().setSplit(false);
            uart.setHighestCleanBaud(Integer.MAX_VALUE);
            antenna.repair();
            device.station().conditionsChanged();
        });
    }

    static double requireShare(double share) {
        Require.that(share >= 0 && share <= 1, "a share must be from 0 to 1, not " + share);
        return share;
    }

    static long nanos(Duration time) {
        Require.that(
                !time.isNegative() && time.compareTo(Duration.ofDays(1)) <= 0, "a time must be from 0 to 24 hours");
        return time.toNanos();
    }

    private LineFaults line(Direction direction) {
        return direction == Direction.TO_HOST
                ? uart.outbound().faults()
                : uart.inbound().faults();
    }

    private void misbehave(Runnable fault) {
        timeline.run(() -> {
            fault.run();
            device.host().excuseBreaches();
        });
    }
}
