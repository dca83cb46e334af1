package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.l2cap.CreditChannel;
import dev.airocbridge.l2cap.CreditChannels;
import dev.airocbridge.l2cap.CreditChannels.Offer;
import dev.airocbridge.l2cap.CreditResult;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Opens, accepts and reconfigures one connection's enhanced bearers, Core Vol 3, Part G, 5.3. Stack thread. */
public final class Eatt implements CreditChannels.Acceptor {
    private static final int PSM = 0x0027;
    private static final int MAX_COLLISIONS = 3;
    private static final Duration LEAST_BACK_OFF = Duration.ofMillis(100);

    private final L2capLink l2cap;
    private final Bearers bearers;
    private final LinkSecurity security;
    private final EattOptions options;

    /** The number of bearers that we have requested, and have no response about yet. */
    private int asked;

    private boolean peerAskedMeanwhile;

    private record PeerRequest(Address peerIdentity, int count, int mtu) implements EattOptions.Request {}

    public Eatt(L2capLink l2cap, Bearers bearers, LinkSecurity security, EattOptions options) {
        this.l2cap = l2cap;
        this.bearers = bearers;
        this.security = security;
        this.options = options;
        if (options.maxBearers() > 0) {
            l2cap.creditChannels().listen(PSM, this);
        }
    }

    /** The host's Enhanced ATT options. Any thread. */
    public EattOptions options() {
        return options;
    }

    /** Encrypts the link if need be, then requests bearers. Completes with the bearers that opened: at least one. */
    public Pending<List<AttBearer>> open(int count, EattOptions sizes) {
        return security.raise(SecurityLevel.ENCRYPTED).then(level -> ask(count, sizes, MAX_COLLISIONS));
    }

    private Pending<List<AttBearer>> ask(int count, EattOptions sizes, int retries) {
        l2cap.link().checkOpen();
        int wanted = Math.min(count, room());
        if (wanted <= 0) {
            throw new GattException(
                    GattStatus.NO_RESOURCES,
                    "the host allows " + options.maxBearers() + " enhanced bearers a connection");
        }
        Pending<CreditChannels.Outcome> answer = l2cap.creditChannels().open(PSM, wanted, sizes.mtu(), sizes.mps());
        if (asked == 0) {
            peerAskedMeanwhile = false;
        }
        asked += wanted;
        Pending<List<AttBearer>> result = l2cap.loop().newPending();
        answer.whenComplete((outcome, failure) -> {
            asked -= wanted;
            if (failure != null) {
                result.completeExceptionally(EventLoop.unwrap(failure));
            } else if (!outcome.channels().isEmpty()) {
                List<AttBearer> opened = new ArrayList<>();
                outcome.channels().forEach(channel -> opened.add(bearers.add(channel)));
                result.complete(List.copyOf(opened));
            } else if (outcome.result() == CreditResult.NO_RESOURCES && peerAskedMeanwhile && retries > 0) {
                EventLoop.forward(backOff().then(waited -> ask(count, sizes, retries - 1)), result);
            } else {
                result.completeExceptionally(new GattException(
                        statusOf(outcome.result()),
                        "the peer refused enhanced bearers with " + CreditResult.describe(outcome.result())));
            }
        });
        return result;
    }

    /**
     * Waits before a retry. After a collision the central tries again at once, and the peripheral lets it go first:
     * Core Vol 3, Part G, 5.4.
     */
    private Pending<Void> backOff() {
        Link link = l2cap.link();
        Duration wait = link.role() == Role.CENTRAL ? Duration.ZERO : LEAST_BACK_OFF;
        if (link.role() == Role.PERIPHERAL && l2cap.isLe()) {
            ConnectionTiming timing = link.le().timing();
            Duration events = timing.interval().multipliedBy(2L * (timing.latency() + 1));
            wait = events.compareTo(wait) > 0 ? events : wait;
        }
        Pending<Void> over = l2cap.loop().newPending();
        Timer timer = l2cap.loop().newTimer(() -> over.complete(null));
        timer.start(wait);
        link.closed().thenRun(() -> over.complete(null)); // a closed loop fires no timers
        return over;
    }

    private static GattStatus statusOf(int result) {
        return switch (result) {
            case CreditResult.SPSM_NOT_SUPPORTED -> GattStatus.REQUEST_NOT_SUPPORTED;
            case CreditResult.NO_RESOURCES -> GattStatus.INSUFFICIENT_RESOURCES;
            case CreditResult.INSUFFICIENT_AUTHENTICATION -> GattStatus.INSUFFICIENT_AUTHENTICATION;
            case CreditResult.INSUFFICIENT_AUTHORIZATION -> GattStatus.INSUFFICIENT_AUTHORIZATION;
            case CreditResult.KEY_TOO_SHORT -> GattStatus.ENCRYPTION_KEY_SIZE_TOO_SHORT;
            case CreditResult.INSUFFICIENT_ENCRYPTION -> GattStatus.INSUFFICIENT_ENCRYPTION;
            default -> GattStatus.ERROR;
        };
    }

    private int room() {
        long open = bearers.all().stream().filter(Bearer::isEnhanced).count();
        return options.maxBearers() - (int) open - asked;
    }

    @Override
    public Offer onRequest(int count, int peerMtu) {
        if (!security.level().encrypted()) {
            return Offer.refuse(
                    security.hasKey()
                            ? CreditResult.INSUFFICIENT_ENCRYPTION
                            : CreditResult.INSUFFICIENT_AUTHENTICATION);
        }
        peerAskedMeanwhile = true;
        int allowed = allowed(new PeerRequest(security.peerIdentity(), count, peerMtu));
        if (allowed <= 0) {
            return Offer.refuse(CreditResult.INSUFFICIENT_AUTHORIZATION);
        }
        return new Offer(
                Math.max(0, Math.min(allowed, room())), options.mtu(), options.mps(), CreditResult.NO_RESOURCES);
    }

    private int allowed(EattOptions.Request request) {
        try {
            return Math.min(request.count(), options.policy().applyAsInt(request));
        } catch (RuntimeException e) {
            l2cap.loop().callbackFailed(e);
            return 0;
        }
    }

    @Override
    public void onOpened(CreditChannel channel) {
        bearers.add(channel);
    }

    /** Changes our receive MTU and MPS on these bearers. */
    public Pending<Void> reconfigure(List<? extends AttBearer> which, int mtu, int mps) {
        EattOptions sizes = options.withSizes(mtu, mps);
        List<CreditChannel> channels = new ArrayList<>();
        for (AttBearer bearer : which) {
            Require.that(bearer.isEnhanced(), "only enhanced bearers can be reconfigured");
            channels.add((CreditChannel) bearers.primary().sibling(bearer).channel());
            if (!bearer.isOpen()) { // the peer can close it at any time, so this is no mistake of the caller's
                throw new GattException(GattStatus.INVALID_CONNECTION_ID, "the bearer was closed");
            }
        }
        return l2cap.creditChannels().reconfigure(channels, sizes.mtu(), sizes.mps());
    }
}
