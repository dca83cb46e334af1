package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.Defect;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.SplittableRandom;

/** A board's radio conditions and defects, which outlast any reset of its chip. */
public final class Antenna {
    public static final int RSSI = -45;

    /** The code that stands for BR/EDR where an LE PHY's code is expected. */
    public static final int BR_EDR = 0;

    public final Set<Defect> defects = EnumSet.noneOf(Defect.class);

    /** The share of packets to this board that fail their CRC, by PHY code. */
    public final double[] errorRates = new double[4];

    public boolean inRange = true;

    /** The strength, in dBm, at which others hear this board advertise. */
    public int advertisingRssi = RSSI;

    /** The share of data packets to this board that reach its host with a changed byte. */
    public double corruption;

    public double lostCredits;

    /** The share of this board's new LE links that fail to establish. */
    public double failingLinks;

    /** So many of its next LE links fail to establish, whatever the share. */
    public int linksToFail;

    public final SplittableRandom random;

    public Antenna(SplittableRandom random) {
        this.random = random;
    }

    public void repair() {
        defects.clear();
        Arrays.fill(errorRates, 0);
        corruption = 0;
        lostCredits = 0;
        failingLinks = 0;
        linksToFail = 0;
    }

    public boolean has(Defect defect) {
        return defects.contains(defect);
    }

    /** The bits of the PHYs that this board claims, but cannot use. */
    public int brokenPhys() {
        return (has(Defect.BROKEN_2M_PHY) ? Phy.MASK_2M : 0) | (has(Defect.BROKEN_CODED_PHY) ? Phy.MASK_CODED : 0);
    }

    public boolean reaches(Antenna other) {
        return inRange && other.inRange && !has(Defect.DEAD_TRANSMITTER) && !other.has(Defect.DEAD_RECEIVER);
    }

    /**
     * Decides how a link from this central begins. A board with the fault always sees the link come and go. If both
     * have it, the larger share counts, and chance decides whether the peripheral sees the link.
     */
    Link.Start startOfLinkTo(Antenna peripheral) {
        if (has(Defect.CONNECTIONS_FAIL) || peripheral.has(Defect.CONNECTIONS_FAIL)) {
            return Link.Start.UNHEARD;
        } else if (linksToFail > 0) {
            linksToFail--;
            return Link.Start.REQUEST_MISSED;
        } else if (peripheral.linksToFail > 0) {
            peripheral.linksToFail--;
            return Link.Start.UNHEARD;
        } else if (!strikes(Math.max(failingLinks, peripheral.failingLinks))) {
            return Link.Start.SOUND;
        }
        return strikes(peripheral.failingLinks / (failingLinks + peripheral.failingLinks))
                ? Link.Start.UNHEARD
                : Link.Start.REQUEST_MISSED;
    }

    public boolean misses(int phyCode) {
        return strikes(errorRates[phyCode]);
    }

    boolean strikes(double share) {
        return share > 0 && random.nextDouble() < share;
    }
}
