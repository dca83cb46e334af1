package dev.airocbridge.emulator.internal.line;

import java.io.ByteArrayOutputStream;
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
    private long injected;

    LineFaults(SplittableRandom random) {
        this.random = random;
    }

    public long injected() {
        return injected;
    }

    /** Returns the same array if nothing happened to it. */
    byte[] damage(byte[] bytes) {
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

    private boolean strikes(double share) {
        boolean hit = share > 0 && random.nextDouble() < share;
        injected += hit ? 1 : 0;
        return hit;
    }
}
