package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.SecurityLevel;

/**
 * What the feature exchange has settled. The addresses are those with which the link was made, even if they are
 * private: the key functions take these, and not identities.
 */
record AgreedFeatures(
        boolean weInitiate, Address initiator, Address responder, PairingFeatures request, PairingFeatures response) {
    PairingFeatures ours() {
        return weInitiate ? request : response;
    }

    PairingFeatures theirs() {
        return weInitiate ? response : request;
    }

    boolean secureConnections() {
        return request.has(PairingFeatures.SECURE_CONNECTIONS) && response.has(PairingFeatures.SECURE_CONNECTIONS);
    }

    boolean bonding() {
        return request.has(PairingFeatures.BONDING) && response.has(PairingFeatures.BONDING);
    }

    PairingMethod method() {
        return PairingMethod.choose(request, response, secureConnections());
    }

    SecurityLevel level() {
        int keySize = Math.min(request.maxKeySize(), response.maxKeySize());
        return new SecurityLevel(true, method() != PairingMethod.JUST_WORKS, secureConnections(), keySize);
    }

    /** The keys that one side distributes. Secure Connections derives its LTK instead of sending it. */
    int keysFrom(boolean fromInitiator) {
        int agreed = fromInitiator
                ? request.initiatorKeys() & response.initiatorKeys()
                : request.responderKeys() & response.responderKeys();
        return secureConnections() ? agreed & ~PairingFeatures.ENC_KEY : agreed;
    }
}
