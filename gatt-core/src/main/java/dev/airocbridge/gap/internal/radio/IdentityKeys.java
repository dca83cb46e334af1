package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.spec.Address;
import java.util.List;
import java.util.Optional;

/** What the bonds tell GAP about private addresses. Keys are in wire byte order. Loop only. */
public interface IdentityKeys {
    /** For a host without bonds. */
    IdentityKeys NONE = new IdentityKeys() {};

    /** The identity of the bonded peer that uses this address, or else the address itself. */
    default Address resolve(Address address) {
        return address;
    }

    /** The IRK that this peer gave us. */
    default Optional<byte[]> peerKey(Address identity) {
        return Optional.empty();
    }

    /** Our own IRK, if the host makes private addresses with it. */
    default Optional<byte[]> localKey() {
        return Optional.empty();
    }

    /** The peers with an LE bond, in a stable order. */
    default List<Address> bondedPeers() {
        return List.of();
    }
}
