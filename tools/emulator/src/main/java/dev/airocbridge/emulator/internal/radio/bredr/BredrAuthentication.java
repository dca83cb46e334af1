package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.LeEncryption;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Authentication and encryption of a BR/EDR link, Core Vol 2, Part F, 4. Link keys are compared, not used. There is no
 * pairing with a PIN.
 */
final class BredrAuthentication {
    private static final int AUTHENTICATION_COMPLETE = 0x06;
    private static final int LINK_KEY_REQUEST = 0x17;
    private static final int E0 = 1;
    private static final int AES_CCM = 2;

    private final ClassicLink link;
    private @Nullable LinkEnd verifier;
    private @Nullable LinkEnd asked;
    private byte @Nullable [] verifiersKey;
    private @Nullable SimplePairing pairing;
    private boolean authenticated;

    BredrAuthentication(ClassicLink link) {
        this.link = link;
    }

    void request(LinkEnd requester) {
        link.procedures.begin(() -> link.procedures.after(0, () -> {
            verifier = requester;
            askForKey(requester);
        }));
    }

    /** A host gives its key for the peer, or null if it has none. */
    void linkKey(LinkEnd end, byte @Nullable [] key) {
        Refusal.unless(asked == end, Status.DISALLOWED);
        asked = null;
        link.procedures.after(1, () -> {
            if (end != verifier) {
                finish(
                        key == null
                                ? Status.KEY_MISSING
                                : Arrays.equals(key, verifiersKey) ? 0 : Status.AUTHENTICATION_FAILURE);
            } else if (key != null) {
                verifiersKey = key;
                askForKey(end.peer());
            } else {
                pair(end);
            }
        });
    }

    SimplePairing pairing() {
        if (pairing == null) {
            throw new Refusal(Status.DISALLOWED, "no pairing is under way");
        }
        return pairing;
    }

    void setEncryption(LinkEnd requester, boolean on) {
        Refusal.unless(authenticated, Status.DISALLOWED);
        Refusal.unless(on || !link.usesSecureConnections(), Status.ENCRYPTION_MODE_NOT_ACCEPTABLE);
        link.procedures.simple(2, () -> {
            List<LinkEnd> told = on == link.encrypted ? List.of(requester) : link.ends();
            int mode = !on ? 0 : link.usesSecureConnections() ? AES_CCM : E0;
            link.encrypted = on;
            told.forEach(end -> end.event(
                    LeEncryption.ENCRYPTION_CHANGE, end.report(Status.SUCCESS).u8(mode)));
        });
    }

    int keySize() {
        Refusal.unless(link.encrypted, Status.DISALLOWED);
        return link.ends().stream().anyMatch(end -> end.station.antenna.has(Defect.SHORT_LINK_KEYS)) ? 6 : 16;
    }

    private void askForKey(LinkEnd end) {
        asked = end;
        link.procedures.awaitHost();
        if (!end.event(LINK_KEY_REQUEST, end.aboutPeer())) {
            linkKey(end, null);
        }
    }

    private void pair(LinkEnd initiator) {
        if (link.ends().stream().allMatch(end -> end.station.classic.simplePairing)) {
            pairing = new SimplePairing(link, initiator, this::paired);
            pairing.start();
        } else {
            finish(Status.PAIRING_NOT_ALLOWED);
        }
    }

    /** A new key on an encrypted link is put to use at once. */
    private void paired(int status) {
        pairing = null;
        if (status == Status.SUCCESS && link.encrypted) {
            link.ends().forEach(end -> end.event(LeEncryption.KEY_REFRESH_COMPLETE, end.report(Status.SUCCESS)));
        }
        finish(status);
    }

    private void finish(int status) {
        LinkEnd requester = Objects.requireNonNull(verifier);
        authenticated |= status == Status.SUCCESS;
        verifier = null;
        verifiersKey = null;
        requester.event(AUTHENTICATION_COMPLETE, requester.report(status));
        link.procedures.done();
    }
}
