package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What was last heard from one advertiser.
 *
 * @param address the address in its advertisement
 * @param identity the identity of the bonded peer that uses this address; otherwise the address itself
 * @param rssi in dBm, if the controller measured it
 * @param connectable whether it takes connections
 * @param advertisement the data of its advertisement
 * @param scanResponse the data of its scan response; empty until one is heard
 */
public record ScanResult(
        Address address,
        Address identity,
        OptionalInt rssi,
        boolean connectable,
        AdvertisingData advertisement,
        AdvertisingData scanResponse) {

    /** The advertisement and the scan response together. */
    public AdvertisingData data() {
        return advertisement.plus(scanResponse);
    }

    /** The peer's own text: escape it before showing it. */
    public Optional<String> name() {
        return data().name();
    }
}
