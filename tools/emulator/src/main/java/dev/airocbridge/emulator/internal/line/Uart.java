package dev.airocbridge.emulator.internal.line;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A chip's UART and the USB bridge behind it: the settings that both directions share, and who is attached. */
public final class Uart {
    /** The data sheets allow both ends together to be this far off. */
    private static final double TOLERANCE = 0.02;

    private static final byte[] RESET = {0x01, 0x03, 0x0C, 0x00};
    private static final byte[] ENTER_DOWNLOAD_MODE = {0x01, (byte) 0xED, (byte) 0xFF, 0x14};

    final Timeline timeline;
    final SplittableRandom random;
    final boolean paced;
    private final Inbound inbound;
    private final Outbound outbound;

    private int baud = LineSettings.DEFAULT.baud();
    private Parity parity = Parity.NONE;
    private int highestAutobaud;
    private @Nullable LineSettings alternative;
    private boolean powered = true;
    private int highestCleanBaud = Integer.MAX_VALUE;
    private long stalledUntil;
    private boolean plugged = true;
    private @Nullable HostEnd host;

    public Uart(Timeline timeline, SplittableRandom random, boolean paced, long usbLatency) {
        this.timeline = timeline;
        this.random = random;
        this.paced = paced;
        this.inbound = new Inbound(this);
        // Simulated time has to move, or an endless stream would keep the clock at one instant.
        long unpacedLatency = timeline.source().isVirtual() ? 10 * Timeline.MICROSECOND : 0;
        this.outbound = new Outbound(this, paced ? usbLatency : unpacedLatency);
    }

    public Inbound inbound() {
        return inbound;
    }

    public Outbound outbound() {
        return outbound;
    }

    public Timeline timeline() {
        return timeline;
    }

    public int baud() {
        return baud;
    }

    /** Changes the chip's rate. Bytes that are already on their way to the host keep the old rate. */
    public void setBaud(int newBaud) {
        baud = newBaud;
        highestAutobaud = 0;
        alternative = null;
    }

    public void restart(int newBaud, boolean withPower) {
        setBaud(newBaud);
        parity = Parity.NONE;
        powered = withPower;
    }

    /** Changes to these settings as soon as the host uses them. */
    public void alsoHear(int rate, Parity parityBit) {
        alternative = new LineSettings(rate, true, parityBit);
    }

    /** Whether the line has this parity. A pty carries none, so any counts as right there. */
    public boolean hasParity(Parity wanted) {
        return parity == wanted || host instanceof Pty;
    }

    /** Takes the rate of the next Reset or Enter Download Mode command, and hears nothing until then. */
    public void startAutobaud(int highest) {
        highestAutobaud = highest;
    }

    /** Above this rate, about one byte in 200 towards the host is changed. */
    public void setHighestCleanBaud(int limit) {
        highestCleanBaud = limit;
    }

    /** The chip neither reads nor sends for a while, and holds the host off. */
    public void stall(long nanos) {
        stalledUntil = Math.max(stalledUntil, timeline.now() + nanos);
        inbound.resume();
        outbound.resume();
    }

    public boolean isStalled() {
        return timeline.now() < stalledUntil;
    }

    public void unplug() {
        plugged = false;
        HostEnd attached = host;
        host = null;
        inbound.clear();
        outbound.clear();
        if (attached != null) {
            attached.lost();
        }
    }

    public void plug() {
        plugged = true;
    }

    public boolean isPlugged() {
        return plugged;
    }

    /** Whether the host asserts RTS; see {@link HostEnd#rts}. A closed port leaves it off. */
    public boolean hostRts(boolean assumed) {
        return host != null && host.rts(assumed);
    }

    /** How long so many bytes take on the wire. */
    public long duration(int bytes) {
        return duration(bytes, baud);
    }

    long duration(int bytes, int rate) {
        return paced ? bytes * (parity == Parity.NONE ? 10L : 11L) * Timeline.SECOND / rate : 0;
    }

    long stalledUntil() {
        return stalledUntil;
    }

    boolean holdsHostOff() {
        return !powered || isStalled() || outbound.isOverfull();
    }

    public Parity parity() {
        return parity;
    }

    boolean isMarginal(int rate) {
        return rate > highestCleanBaud;
    }

    @Nullable
    HostEnd host() {
        return host;
    }

    void attach(@Nullable HostEnd end) {
        host = end;
        outbound.resume();
    }

    /** Whether the chip can read these bytes, sent with those settings. */
    boolean hears(@Nullable LineSettings sender, byte[] bytes, int offset) {
        if (highestAutobaud > 0 && sender != null) {
            if (sender.baud() > highestAutobaud
                    || !(begins(bytes, offset, RESET) || begins(bytes, offset, ENTER_DOWNLOAD_MODE))) {
                return false;
            }
            setBaud(sender.baud());
        }
        LineSettings other = alternative;
        if (other != null && !agree(sender, baud, parity) && agree(sender, other.baud(), other.parity())) {
            setBaud(other.baud());
            parity = other.parity();
        }
        return agree(sender, baud, parity);
    }

    private static boolean begins(byte[] bytes, int offset, byte[] command) {
        int count = Math.min(command.length, bytes.length - offset);
        return Arrays.equals(bytes, offset, offset + count, command, 0, count);
    }

    boolean agree(@Nullable LineSettings settings, int rate, Parity parityBit) {
        return settings == null
                || (Math.abs(settings.baud() - rate) <= rate * TOLERANCE
                        && (settings.parity() == parityBit || host instanceof Pty));
    }
}
