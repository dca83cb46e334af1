package dev.airocbridge.security.internal;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.SecurityLevel;

/**
 * What the feature exchange has settled. The addresses are those with which the link was made, even if they are
 * private: the key functions take these, and not identities.
 */
record Terms(boolean weInitiate, Address initiator, Address responder, Features request, Features response) {
    Features ours() {
        return weInitiate ? request : response;
    }

    Features theirs() {
        return weInitiate ? response : request;
    }

    boolean secureConnections() {
        return request.has(Features.SECURE_CONNECTIONS) && response.has(Features.SECURE_CONNECTIONS);
    }

    boolean bonding() {
        return request.has(Features.BONDING) && response.has(Features.BONDING);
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
        return secureConnections() ? agreed & ~Features.ENC_KEY : agreed;
    }
}
