package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.Key;
import org.jspecify.annotations.Nullable;

/** All that SMP needs from an LE link, so that it runs without a controller. Stack thread only. */
interface SmpLink {
    boolean isCentral();

    /** Our address when the link was made. */
    Address localAddress();

    /** The peer's address when the link was made. */
    Address peerAddress();

    /** The keys that we let the initiator, or else the responder, distribute. */
    default int distributableKeys(boolean byInitiator) {
        return PairingFeatures.ENC_KEY | PairingFeatures.ID_KEY | PairingFeatures.SIGN_KEY;
    }

    void send(byte[] pdu);

    /** Completes when what was sent so far has reached the peer's controller, or may have before the link ended. */
    Pending<?> delivered();

    /**
     * Sends LE Enable Encryption. Fails if the controller refuses the command. The outcome comes later, as an event.
     */
    Pending<?> startEncryption(LongTermKey key);

    /** Ends a link whose encryption has failed. */
    void disconnect();

    /** Tells the application what the peer did wrong. */
    void warn(String message);

    /** Answers the controller's request for a key; null says that we have none. */
    void answerKeyRequest(@Nullable Key key);
}
