package dev.airocbridge.emulator.internal.radio;

import java.util.SplittableRandom;

/** A board's radio conditions, which outlast any reset of its chip. */
public final class Antenna {
    static final int RSSI = -45;

    final SplittableRandom random;
    public boolean inRange = true;

    /** The share of packets to this board that fail their CRC. */
    public double errorRate;

    /** The share of data packets to this board that reach its host with a changed byte. */
    public double corruption;

    /** PHY bits that this board claims, but cannot switch to. */
    public int brokenPhys;

    public boolean transmitterDead;
    public boolean receiverDead;
    public boolean failsToConnect;

    public Antenna(SplittableRandom random) {
        this.random = random;
    }

    boolean reaches(Antenna other) {
        return inRange && other.inRange && !transmitterDead && !other.receiverDead;
    }

    boolean misses() {
        return errorRate > 0 && random.nextDouble() < errorRate;
    }

    boolean corrupts() {
        return corruption > 0 && random.nextDouble() < corruption;
    }
}
