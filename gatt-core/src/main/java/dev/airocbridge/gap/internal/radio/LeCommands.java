package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DutyCycle;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The commands for advertising, scanning and initiating. There is a legacy and an extended kind, and a controller
 * refuses one kind after the other until it is reset: Core Vol 4, Part E, 3.1.1. So all of them are made here, and {@link
 * Radio#commands} chooses the kind.
 */
public interface LeCommands {
    /**
     * How a set advertises.
     *
     * @param ownType the code of Own_Address_Type
     * @param target the peer of directed advertising
     * @param filtered whether only the accept list may scan and connect
     */
    record AdvertisingSetup(
            Advertising advertising, int ownType, @Nullable Address target, boolean filtered) {
        private static final int ALL_CHANNELS = 0x07;
        private static final int FILTER_SCANS_AND_CONNECTIONS = 3;

        int channels() {
            return ALL_CHANNELS;
        }

        int filterPolicy() {
            return filtered ? FILTER_SCANS_AND_CONNECTIONS : 0;
        }
    }

    /** How to scan. */
    record ScanSetup(boolean active, DutyCycle dutyCycle, Set<Phy> phys, Address.Type ownType, boolean filtered) {}

    /** A peer as commands name it: the type, then the address. Zeros stand for nobody. */
    static byte[] named(@Nullable Address peer) {
        return peer == null
                ? new byte[7]
                : new ByteWriter().u8(peer.type().code()).bytes(peer.toWire()).toArray();
    }

    boolean isExtended();

    /** Empty if the controller can send this, and otherwise what it lacks, for {@link #unsupported}. */
    Optional<String> obstacleTo(Advertising advertising);

    /** Empty if the controller can scan on these PHYs, and otherwise what it lacks. */
    Optional<String> obstacleTo(Set<Phy> phys);

    static ControllerException unsupported(String obstacle) {
        return new ControllerException(ControllerException.Kind.UNSUPPORTED, obstacle);
    }

    Command advertisingParameters(AdvertisingSetup setup);

    /** The command that sets this set's random address; none where sets have no address of their own. */
    List<Command> advertisingAddress(int set, Address own);

    /**
     * The commands that set the advertising data. There are several if the data takes fragments, which the controller
     * accepts only while the set is off.
     */
    List<Command> advertisingData(AdvertisingSetup setup);

    List<Command> scanResponse(AdvertisingSetup setup);

    Command advertisingEnable(int set, boolean on);

    /** LE Remove Advertising Set; empty for the legacy commands, which have no sets. */
    Optional<Command> removeSet(int set);

    Command scanParameters(ScanSetup setup);

    Command scanEnable(boolean on);

    /** The command that starts initiating. Without a peer, it connects to any device on the accept list. */
    Command createConnection(@Nullable Address peer, Address.Type ownType, ConnectOptions options);
}
