package dev.airocbridge.security.internal;

import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.time.Duration;
import org.slf4j.LoggerFactory;

/** Gives the host a new resolvable private address after each period, Core Vol 3, Part C, 10.7. Stack thread only. */
final class AddressRotation {
    private final Gap gap;
    private final SecurityContext context;
    private final Duration period;
    private final Timer timer;

    AddressRotation(Gap gap, SecurityContext context, Duration period) {
        this.gap = gap;
        this.context = context;
        this.period = period;
        this.timer = gap.loop()
                .newTimer(() -> rotate().whenComplete((done, failure) -> {
                    if (failure != null) {
                        LoggerFactory.getLogger(AddressRotation.class)
                                .warn(
                                        "keeping the private address for another period: {}",
                                        EventLoop.unwrap(failure).getMessage());
                    }
                }));
    }

    Pending<Void> rotate() {
        timer.start(period);
        return context.identityKey().then(irk -> gap.setLocalAddress(PrivateAddresses.generate(irk, context.random())));
    }
}
