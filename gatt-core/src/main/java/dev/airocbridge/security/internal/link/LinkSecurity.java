package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityLevel;
import java.util.Optional;

/**
 * One link's security, as the layers above see it. Any thread may call {@link #level}, {@link #hasKey}, {@link
 * #isBonded} and {@link #peerIdentity}. The rest belong to the stack's thread, where their results also complete,
 * possibly before the call returns.
 */
public interface LinkSecurity {
    /** The counter and the MAC that end a Signed Write Command. */
    int SIGNATURE_LENGTH = 12;

    /** The verdict on a signature. */
    enum Signature {
        /** No key, a wrong MAC or a replay: drop the command. */
        INVALID,
        UNAUTHENTICATED,
        AUTHENTICATED
    }

    /** The protection in force now. Allocates nothing. */
    SecurityLevel level();

    /** Whether we hold a key that can encrypt this link, which chooses ATT error 0x0F over 0x05 on an unencrypted link. */
    boolean hasKey();

    /** Whether the peer has proved on this link, by encrypting or pairing, that it is the owner of a bond. */
    boolean isBonded();

    /** The peer's identity address if it is known, otherwise the address with which it connected. */
    Address peerIdentity();

    /** Encrypts or pairs, if need be, until the link satisfies the level. Fails with {@link PairingException}. */
    Pending<SecurityLevel> raise(SecurityLevel required);

    /**
     * The level to try after a server has refused a request at the given one: encryption, then MITM protection, then
     * Secure Connections. Empty if the request's requirement, our agent and our options allow no further step.
     */
    Optional<SecurityLevel> levelAfterRefusal(SecurityLevel refused, AuthRequirement requirement);

    /**
     * Pairs anew, even if that replaces a bond. A peripheral can only send a Security Request, which its central may
     * answer by encrypting with the old key.
     */
    Pending<SecurityLevel> pair(SecurityLevel required);

    /**
     * Whether a Write Command with this requirement is to be signed: it asks for that, the link is not encrypted, and
     * we have a strong enough signing key. Otherwise, {@link #raise} to its level and send it plainly.
     */
    boolean shouldSign(AuthRequirement requirement);

    /** Appends the signature to opcode, handle and value, once the counter is on disk. Results come in order. */
    Pending<byte[]> sign(byte[] unsignedPdu);

    /** Checks a whole Signed Write Command. A good one completes once its counter is on disk, and in order. */
    Pending<Signature> verify(byte[] signedPdu);

    /** The strength of the key behind the peer's signatures; NONE if there is none. */
    SecurityLevel peerSigningLevel();

    /** What was last saved for this client. Empty unless {@link #isBonded()}, and in a new bond. */
    Optional<ClientState> clientState();

    /** Stores the state with the bond, and completes with true once it is on disk; with false if not bonded. */
    Pending<Boolean> saveClientState(ClientState state);

    /** Calls the listener after {@link #level()} or {@link #isBonded()} has changed. */
    Registration onChange(Runnable listener);
}
