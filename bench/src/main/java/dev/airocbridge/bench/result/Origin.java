package dev.airocbridge.bench.result;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What was measured, and with what: enough to tell one result from another months later.
 *
 * @param label the user's own text
 * @param virtual whether the time was a virtual clock's
 * @param boards the central, then each peripheral
 */
public record Origin(@Nullable String label, String toolVersion, boolean virtual, List<Board> boards) {
    public static final Origin UNKNOWN = new Origin(null, "unknown", false, List.of());

    /**
     * One end of the link. Its text may come from a peer.
     *
     * @param role "central" or "peripheral", which has its number behind it if there are several
     * @param chip null for a remote device
     * @param firmware the version that it reports; for a remote device, its Firmware Revision String if it has one
     * @param patch the name of the file that was loaded into it
     */
    public record Board(
            String role,
            String address,
            @Nullable String chip,
            @Nullable String firmware,
            @Nullable Integer build,
            @Nullable String patch,
            @Nullable String patchSha256) {}

    public Origin withLabel(@Nullable String text) {
        return new Origin(text, toolVersion, virtual, boards);
    }
}
