package dev.airocbridge.bench.protocol;

import dev.airocbridge.bench.model.Settings;
import org.jspecify.annotations.Nullable;

/**
 * What the user chose about the protocol and the pace, and what was left for the protocol to choose.
 *
 * @param kind null for whichever a remote peripheral has, and otherwise TPUT
 * @param modeIsOpen whether to use the protocol's usual mode
 * @param lengthIsOpen whether a remote sender that ends its own run is followed to that end
 * @param rate null to send as fast as possible
 */
public record Selection(
        @Nullable ProtocolKind kind,
        boolean modeIsOpen,
        boolean lengthIsOpen,
        @Nullable Rate rate) {
    public static final Selection DEFAULT = new Selection(null, false, false, null);

    /** The protocol to use until a peer shows that it has another. */
    public ProtocolKind assumed() {
        return kind == null ? ProtocolKind.TPUT : kind;
    }

    /**
     * The settings with a protocol's defaults filled in. The MTU is agreed before a peer's protocol is discovered, so
     * only a protocol that was named can raise it.
     *
     * @throws IllegalArgumentException if the protocol cannot make such a run
     */
    public Settings apply(Settings settings, ProtocolKind used, boolean onChannel) {
        Settings filled = modeIsOpen ? settings.withMode(used.usualMode()) : settings;
        if (kind != null
                && !onChannel
                && filled.mtu() == Settings.AUTOMATIC
                && used.usualMtu() > filled.mtuToOffer(true)) {
            filled = filled.withMtu(used.usualMtu());
        }
        used.check(filled, onChannel);
        return filled;
    }
}
