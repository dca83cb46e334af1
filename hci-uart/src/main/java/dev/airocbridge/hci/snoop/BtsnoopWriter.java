package dev.airocbridge.hci.snoop;

import dev.airocbridge.hci.time.Timebase;
import java.nio.file.Path;

/** A capture that is btsnoop whatever its name. */
public final class BtsnoopWriter extends CaptureWriter {
    private BtsnoopWriter(Path file, Timebase time) {
        super(file, new Btsnoop(), time, System.currentTimeMillis());
    }

    /** Opens the capture. The file keeps its old contents until {@link #begin()}. */
    public static BtsnoopWriter create(Path file, Timebase time) {
        return new BtsnoopWriter(file, time);
    }
}
