package dev.airocbridge.emulator.internal.line;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Seeded damage to the bytes that go one way along a line. */
public final class LineFaults {
    /** The bytes that AIROC chips are known to put between packets. */
    private static final byte[] STRAYS = {0x00, 0x31, 0x34};

    private final SplittableRandom random;
    public double lostBytes;
    public double changedBytes;
    public double strayBytes;
    public double lostFrames;
    public int bytesToLose;

    /** The length to which the next packet is cut, or -1. */
    public int cutNextTo = -1;

    private long injected;

    LineFaults(SplittableRandom random) {
        this.random = random;
    }

    public long injected() {
        return injected;
    }

    public void clear() {
        lostBytes = 0;
        changedBytes = 0;
        strayBytes = 0;
        lostFrames = 0;
        bytesToLose = 0;
        cutNextTo = -1;
    }

    /** Applies the faults to these bytes. Returns the same array if none occurred. */
    byte[] damage(byte[] bytes) {
        if (cutNextTo >= 0) {
            int length = Math.min(cutNextTo, bytes.length);
            cutNextTo = -1;
            injected++;
            return Arrays.copyOf(bytes, length);
        }
        if (lostBytes == 0 && changedBytes == 0 && strayBytes == 0 && bytesToLose == 0) {
            return bytes;
        }
        long before = injected;
        ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length + 1);
        if (strikes(strayBytes)) {
            out.write(STRAYS[random.nextInt(STRAYS.length)]);
        }
        for (int i = 0; i < bytes.length; i++) {
            if (bytesToLose > 0 && i >= bytes.length / 2) {
                bytesToLose--;
                injected++;
            } else if (!strikes(lostBytes)) {
                out.write(strikes(changedBytes) ? bytes[i] ^ (1 << random.nextInt(8)) : bytes[i]);
            }
        }
        return injected == before ? bytes : out.toByteArray();
    }

    /** Whether the next H5 frame is to be lost or damaged. */
    public boolean spoilsFrame() {
        return strikes(lostFrames);
    }

    /**
     * Flips a bit among the first bytes of a faulty frame. Returns true half of the time, to send it so; otherwise the
     * frame is to be lost.
     */
    public boolean damageInstead(byte[] frame, int reach) {
        int at = random.nextInt(reach);
        frame[at] = (byte) (frame[at] ^ (1 << random.nextInt(8)));
        return random.nextBoolean();
    }

    /** Counts damage that was done elsewhere. */
    void note() {
        injected++;
    }

    private boolean strikes(double share) {
        boolean hit = share > 0 && random.nextDouble() < share;
        injected += hit ? 1 : 0;
        return hit;
    }
}
