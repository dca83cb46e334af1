package dev.airocbridge.security.internal.bredr;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.codec.PairingEvent;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.bonds.LinkKeys;
import dev.airocbridge.security.internal.link.SecurityFailures;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tracks which key encrypts a BR/EDR link, and how well. A link counts as encrypted only with a key that we know. */
final class BredrEncryption {
    static final DisconnectReason AUTHENTICATION_FAILURE = new DisconnectReason(HciStatus.AUTHENTICATION_FAILURE);

    private static final int OFF = 0;
    private static final int AES_CCM = 2;

    private final Link link;
    private final SecurityLevel minimum;
    private final Runnable onSettled;
    private final Consumer<PairingException> onUntrusted;
    private volatile SecurityLevel level = SecurityLevel.NONE;
    private volatile @Nullable LinkKey inForce;
    private @Nullable LinkKey held;
    private int cipher = OFF;
    private int sizesAwaited;

    BredrEncryption(Link link, SecurityLevel minimum, Runnable onSettled, Consumer<PairingException> onUntrusted) {
        this.link = link;
        this.minimum = minimum;
        this.onSettled = onSettled;
        this.onUntrusted = onUntrusted;
    }

    /** The link's present security level. Any thread. */
    SecurityLevel level() {
        return level;
    }

    /** The key that encrypts the link. Any thread. */
    @Nullable
    LinkKey inForce() {
        return inForce;
    }

    /** The key that the controller was last given, or has made. */
    @Nullable
    LinkKey held() {
        return held;
    }

    void hold(@Nullable LinkKey key) {
        held = key;
    }

    /** Answers the controller's Link Key Request. Null withholds the key, which makes the two controllers pair. */
    void answerKeyRequest(@Nullable LinkKey key) {
        if (key == null) {
            PairingEvent.LINK_KEY_REQUEST.refusal(link.peerAddress()).ifPresent(link.hci()::send);
            return;
        }
        hold(key);
        byte[] parameters = new ByteWriter()
                .bytes(link.peerAddress().toWire())
                .bytes(key.key().toWire())
                .toArray();
        link.hci().send(Command.of(Opcode.LINK_KEY_REQUEST_REPLY, parameters));
    }

    /** Whether encryption has started, and its key size is still being read. */
    boolean isBusy() {
        return sizesAwaited > 0;
    }

    void onChanged(int newCipher) {
        boolean dropped = newCipher == OFF && level.encrypted();
        cipher = newCipher;
        onRefreshed();
        if (dropped) {
            link.disconnect(AUTHENTICATION_FAILURE); // what is queued for the peer must not go out in the clear
        }
    }

    void onRefreshed() {
        LinkKey key = held;
        if (cipher == OFF || key == null) {
            settle(null, SecurityLevel.NONE);
            return;
        }
        sizesAwaited++;
        link.hci()
                .execute(Command.of(
                        Opcode.READ_ENCRYPTION_KEY_SIZE, link.addressed().toArray()))
                .map(reply -> new ByteReader(reply.returnParameters()).skip(2).u8())
                .whenComplete((size, failure) -> {
                    sizesAwaited--;
                    // A controller that cannot tell is trusted for the least size only.
                    onKeySize(key, failure == null ? size : SecurityLevel.MIN_KEY_SIZE);
                });
    }

    private void onKeySize(LinkKey key, int size) {
        if (cipher == OFF || !link.isOpen()) {
            onSettled.run();
            return;
        }
        SecurityLevel strength = LinkKeys.strength(key);
        boolean secureConnections = strength.secureConnections() && cipher == AES_CCM;
        if (size < minimum.keySize() || size > SecurityLevel.MAX_KEY_SIZE) {
            refuse(SecurityFailure.ENCRYPTION_KEY_SIZE, "the key has " + size + " bytes, not " + minimum.keySize());
        } else if (minimum.secureConnections() && !secureConnections) {
            refuse(SecurityFailure.AUTHENTICATION_REQUIREMENTS, "the link is not encrypted with AES-CCM");
        } else {
            settle(key, new SecurityLevel(true, strength.authenticated(), secureConnections, size));
        }
    }

    void onRefreshFailed(int status) {
        link.warnings().add(SecurityFailures.refreshFailed(HciStatus.describe(status)));
        refuse(SecurityFailures.ofEncryption(status));
    }

    private void refuse(SecurityFailure reason, String why) {
        refuse(new PairingException(reason, why));
    }

    private void refuse(PairingException failure) {
        inForce = null;
        level = SecurityLevel.NONE;
        onUntrusted.accept(failure);
    }

    private void settle(@Nullable LinkKey key, SecurityLevel newLevel) {
        inForce = key;
        level = newLevel;
        onSettled.run();
    }
}
