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

    final Timeline timeline;
    final SplittableRandom random;
    final boolean paced;
    private final Inbound inbound;
    private final Outbound outbound;

    private int baud = LineSettings.DEFAULT.baud();
    private Parity parity = Parity.NONE;
    private boolean autobaud;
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

    /** Bytes that are already on their way to the host keep the old rate. */
    public void setBaud(int newBaud) {
        baud = newBaud;
        autobaud = false;
    }

    public void setParity(Parity newParity) {
        parity = newParity;
    }

    /** Takes the rate of the next Reset command, and hears nothing until then. */
    public void startAutobaud() {
        autobaud = true;
    }

    /** Above this rate, about one byte in 200 towards the host is changed. */
    public void setHighestCleanBaud(int limit) {
        highestCleanBaud = limit;
    }

    /** The chip neither reads nor sends for a while, and holds the host off. */
    public void stall(long nanos) {
        stalledUntil = timeline.now() + nanos;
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

    Parity parity() {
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
        if (autobaud && sender != null) {
            byte[] reset = {0x01, 0x03, 0x0C, 0x00};
            int count = Math.min(reset.length, bytes.length - offset);
            if (!Arrays.equals(bytes, offset, offset + count, reset, 0, count)) {
                return false;
            }
            setBaud(sender.baud());
        }
        return agree(sender, baud, parity);
    }

    boolean agree(@Nullable LineSettings settings, int rate, Parity parityBit) {
        return settings == null
                || (Math.abs(settings.baud() - rate) <= rate * TOLERANCE
                        && (settings.parity() == parityBit || host instanceof Pty)); // a pty forgets parity
    }
}
