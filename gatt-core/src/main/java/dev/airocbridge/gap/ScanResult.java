package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;
import java.util.Optional;
import java.util.OptionalInt;

/** What was last heard from one advertiser. Immutable. Applications do not implement it. */
public interface ScanResult {
    /** The address in the advertisement. */
    Address address();

    /** The identity of the bonded peer that uses this address; otherwise the address itself. */
    Address identity();

    /** The signal strength in dBm, if the controller measured it. */
    OptionalInt rssi();

    boolean isConnectable();

    AdvertisingData advertisement();

    /** The latest scan response. It is empty until one is heard. */
    AdvertisingData scanResponse();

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
