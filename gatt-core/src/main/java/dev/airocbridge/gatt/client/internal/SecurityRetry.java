package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers a server's Insufficient Authentication or Insufficient Encryption by raising the link's security one step and
 * repeating the operation once, Core Vol 3, Part C, 10.3.2. Stack thread.
 */
final class SecurityRetry {
    private final Bearers bearers;
    private final EventLoop loop;
    private final LinkSecurity security;

    /**
     * A level that pairing failed to reach. It is not tried again on this link, which would ask the user once for each
     * attribute, and reuse a wrong passkey.
     */
    private @Nullable SecurityLevel unreachable;

    SecurityRetry(Bearers bearers, LinkSecurity security) {
        this.bearers = bearers;
        this.loop = bearers.loop();
        this.security = security;
    }

    /**
     * Runs the operation, and repeats it once after raising security. If that cannot be raised, fails with the server's
     * refusal.
     */
    <T extends @Nullable Object> Pending<T> run(AuthRequirement auth, Supplier<Pending<T>> operation) {
        SecurityLevel before = security.level();
        return Steps.recover(loop, operation.get(), failure -> {
            if (!Steps.failedWith(failure, SecurityRetry::asksForSecurity)) {
                return loop.failed(failure);
            }
            SecurityLevel next = security.levelAfterRefusal(before, auth).orElse(null);
            if (next == null || (next.equals(unreachable) && !security.level().satisfies(next))) {
                mentionUnusedBond();
                return loop.failed(failure);
            }
            return Steps.recover(
                            loop,
                            security.raise(next),
                            cause -> loop.failed(notRaised(next, (GattException) failure, cause)))
                    .then(raised -> operation.get());
        });
    }

    /**
     * Warns if a stored bond is not in use. A peer silently withholds protected values from an unencrypted link, so
     * this may be the only clue.
     */
    void mentionUnusedBond() {
        if (!security.level().encrypted() && security.hasKey()) {
            bearers.warn(
                    "the stored bond was not used, so the link is not encrypted and protected values are out of reach."
                            + " To use it, add --security encrypted. In Java: Connection.secure.");
        }
    }

    private Throwable notRaised(SecurityLevel level, GattException refusal, Throwable cause) {
        if (!(cause instanceof PairingException)) {
            return cause;
        }
        unreachable = level;
        bearers.warn("it asks for more security, but the link could not be raised: " + cause.getMessage());
        refusal.addSuppressed(cause);
        return refusal;
    }

    private static boolean asksForSecurity(GattStatus status) {
        return status.equals(GattStatus.INSUFFICIENT_AUTHENTICATION)
                || status.equals(GattStatus.INSUFFICIENT_ENCRYPTION);
    }
}
