package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;
import java.util.Optional;
import java.util.OptionalInt;

/** What was last heard from one advertiser, or from one of its extended advertising sets. Immutable. Applications do not implement it. */
public interface ScanResult {
    /** The address in the advertisement; all zeros if that is anonymous. */
    Address address();

    /** The identity of the bonded peer that uses this address; otherwise the address itself. */
    Address identity();

    /** The signal strength in dBm, if the controller measured it. */
    OptionalInt rssi();

    boolean isConnectable();

    AdvertisingData advertisement();

    /** The latest scan response. It is empty until one is heard. */
    AdvertisingData scanResponse();

    /** Whether the advertisement came in extended PDUs, which only a chip with extended advertising hears. */
    default boolean isExtended() {
        return false;
    }

    /** The Advertising SID, 0 to 15, which tells a device's extended sets apart. */
    default OptionalInt set() {
        return OptionalInt.empty();
    }

    /** The PHY that carried the data, on which a connection would start. */
    default Phy phy() {
        return Phy.LE_1M;
    }

    /** The advertiser's transmit power, in dBm, if an extended PDU's header gave that. */
    default OptionalInt radioPower() {
        return OptionalInt.empty();
    }

    /** Whether the end of a chain of packets was lost, so that the data is only the start of what was sent. */
    default boolean isTruncated() {
        return false;
    }

    /** The advertisement and the scan response together. */
    default AdvertisingData data() {
        return advertisement().plus(scanResponse());
    }

    /**
     * The advertised name. It is the peer's own text, so pass it through {@link PeerText#escape} before you show it.
     */
    default Optional<String> name() {
        return data().name();
    }
}
