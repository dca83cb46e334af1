package dev.airocbridge.security.internal.bonds;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Finds the bonded peer behind a private address. A scan asks at every advertisement, and an answer costs one AES block
 * for each bond, so answers are remembered until the keys change. Stack thread only.
 */
final class AddressResolver {
    private static final int MAX_ANSWERS = 1024;

    private final Map<Address, Address> answers = new LinkedHashMap<>();
    private Map<Address, Key> irks = Map.of();

    void learn(Collection<Bond> bonds) {
        Map<Address, Key> found = new HashMap<>();
        for (Bond bond : bonds) {
            Bond.LeKeys keys = bond.le();
            Key irk = keys == null ? null : keys.peerIrk();
            if (irk != null) {
                found.put(bond.peer(), irk);
            }
        }
        if (!found.equals(irks)) {
            irks = found;
            answers.clear();
        }
    }

    Optional<Key> keyOf(Address identity) {
        return Optional.ofNullable(irks.get(identity));
    }

    /** The identity behind a bonded peer's private address, or else the address itself. */
    Address resolve(Address address) {
        if (irks.isEmpty() || !address.isResolvablePrivate()) {
            return address;
        }
        Address identity = answers.computeIfAbsent(address, this::tryEachKey);
        if (answers.size() > MAX_ANSWERS) {
            answers.remove(answers.keySet().iterator().next());
        }
        return identity;
    }

    private Address tryEachKey(Address address) {
        return irks.entrySet().stream()
                .filter(entry -> PrivateAddresses.resolves(entry.getValue(), address))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(address);
    }
}
