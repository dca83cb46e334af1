package dev.airocbridge.channel.internal;

import dev.airocbridge.channel.ChannelException;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.l2cap.CreditChannel;
import dev.airocbridge.l2cap.CreditChannels;
import dev.airocbridge.l2cap.CreditChannels.Offer;
import dev.airocbridge.l2cap.CreditChannels.Outcome;
import dev.airocbridge.l2cap.CreditChannels.Sizes;
import dev.airocbridge.l2cap.CreditResult;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Opens and accepts an application's channels on one link, at the security that each needs. Stack thread, unless noted. */
public final class LinkChannels {
    private final HostChannels host;
    private final L2capLink l2cap;
    private final LinkSecurity security;
    private final List<OpenChannel> open = new CopyOnWriteArrayList<>();

    LinkChannels(HostChannels host, L2capLink l2cap, LinkSecurity security) {
        this.host = host;
        this.l2cap = l2cap;
        this.security = security;
        if (l2cap.isLe()) {
            l2cap.creditChannels().listenOnOthers(this::acceptorFor);
            security.onChange(this::closeUnprotected);
        }
    }

    /** Any thread. */
    public List<L2capChannel> all() {
        return List.copyOf(open);
    }

    /** Opens one channel in the LE form. Any thread. */
    public Pending<L2capChannel> open(int psm, ChannelOptions options) {
        return open(psm, options, sizes -> l2cap.creditChannels().openLe(psm, sizes), opened -> opened.get(0));
    }

    /** Any thread. */
    public Pending<List<L2capChannel>> openEnhanced(int psm, int count, ChannelOptions options) {
        Require.inRange("the number of channels", count, 1, CreditChannels.MAX_PER_REQUEST);
        Require.that(suitsEnhanced(options), "an enhanced channel's MTU and MPS must be at least 64");
        return open(psm, options, sizes -> l2cap.creditChannels().open(psm, count, sizes), opened -> opened);
    }

    private <T> Pending<T> open(
            int psm,
            ChannelOptions options,
            Function<Sizes, Pending<Outcome>> request,
            Function<List<L2capChannel>, T> shape) {
        HostChannels.checkPsm(psm);
        if (!l2cap.isLe()) {
            throw new IllegalStateException("credit-based channels need an LE link, and this one is BR/EDR");
        }
        return l2cap.loop()
                .submit(result -> new Attempt<>(psm, options, request, shape, result).secureAndAsk(options.security()));
    }

    /** One call to open channels, with its retries after refusals for insufficient security. */
    private final class Attempt<T> {
        private final int psm;
        private final ChannelOptions options;
        private final Function<Sizes, Pending<Outcome>> request;
        private final Function<List<L2capChannel>, T> shape;
        private final Pending<T> result;

        Attempt(
                int psm,
                ChannelOptions options,
                Function<Sizes, Pending<Outcome>> request,
                Function<List<L2capChannel>, T> shape,
                Pending<T> result) {
            this.psm = psm;
            this.options = options;
            this.request = request;
            this.shape = shape;
            this.result = result;
        }

        void secureAndAsk(SecurityLevel level) {
            if (security.level().satisfies(level)) {
                ask();
            } else {
                security.raise(level).whenComplete((reached, failure) -> {
                    if (failure == null) {
                        ask();
                    } else {
                        result.completeExceptionally(EventLoop.unwrap(failure));
                    }
                });
            }
        }

        private void ask() {
            l2cap.fault().ifPresent(result::completeExceptionally);
            if (result.isDone()) {
                return;
            }
            SecurityLevel askedAt = security.level();
            Pending<Outcome> answer = request.apply(new Sizes(options.mtu(), options.mps(), options.credits()));
            if (answer.isDone() && !answer.isCompletedExceptionally()) { // so nothing was sent
                result.completeExceptionally(
                        new ChannelException("all 64 channel identifiers of this link are in use", 0, null));
                return;
            }
            answer.whenComplete((outcome, failure) -> {
                if (failure != null) {
                    result.completeExceptionally(EventLoop.unwrap(failure));
                } else if (outcome.channels().isEmpty()) {
                    onRefused(outcome.result(), askedAt);
                } else {
                    onOpened(outcome.channels());
                }
            });
        }

        private void onOpened(List<CreditChannel> channels) {
            List<L2capChannel> opened = channels.stream()
                    .<L2capChannel>map(channel -> add(channel, psm, options))
                    .toList();
            closeUnprotected();
            if (!result.complete(shape.apply(opened))) { // the caller has given up
                opened.forEach(L2capChannel::close);
            }
        }

        /** Raises the security by a step and asks again, as Linux and Zephyr do, where the GATT client would too. */
        private void onRefused(int code, SecurityLevel askedAt) {
            boolean wantsSecurity = code == CreditResult.INSUFFICIENT_AUTHENTICATION
                    || (code == CreditResult.INSUFFICIENT_ENCRYPTION && !askedAt.encrypted());
            AuthRequirement asked = options.security().encrypted() ? AuthRequirement.NO_MITM : AuthRequirement.NONE;
            Optional<SecurityLevel> next =
                    wantsSecurity ? security.levelAfterRefusal(askedAt, asked) : Optional.empty();
            if (next.isPresent() && !result.isDone()) {
                secureAndAsk(next.get());
                return;
            }
            String what = code == CreditResult.SUCCESS
                    ? "the peer accepted a channel on PSM 0x%02X, but broke a rule in doing so; the warnings say which"
                    : "the peer refused a channel on PSM 0x%02X: " + CreditResult.describe(code);
            String advice =
                    wantsSecurity && !askedAt.encrypted() ? "; ChannelOptions.withSecurity secures the link first" : "";
            result.completeExceptionally(new ChannelException(String.format(what, psm) + advice, code, null));
        }
    }

    private CreditChannels.@Nullable Acceptor acceptorFor(int psm) {
        HostChannels.Listener listener = host.listenerOn(psm);
        return listener == null ? null : new PsmAcceptor(psm, listener);
    }

    /** Answers one request on behalf of a listener. */
    private final class PsmAcceptor implements CreditChannels.Acceptor {
        private final int psm;
        private final HostChannels.Listener listener;
        private final ChannelOptions options;

        PsmAcceptor(int psm, HostChannels.Listener listener) {
            this.psm = psm;
            this.listener = listener;
            this.options = listener.options();
        }

        @Override
        public Offer onRequest(int count, int peerMtu) {
            return suitsEnhanced(options) ? offer(count) : Offer.refuse(CreditResult.UNACCEPTABLE_PARAMETERS);
        }

        @Override
        public Offer onLeRequest() {
            return offer(1);
        }

        private Offer offer(int count) {
            if (!security.level().satisfies(options.security())) {
                return Offer.refuse(whatIsMissing(options.security()));
            }
            int taken =
                    (int) open.stream().filter(channel -> channel.psm() == psm).count();
            int room = Math.max(0, options.maxChannels() - taken);
            return new Offer(Math.min(count, room), options.mtu(), options.mps(), CreditResult.NO_RESOURCES);
        }

        @Override
        public int credits() {
            return options.credits();
        }

        @Override
        public void onOpened(CreditChannel channel) {
            L2capChannel accepted = add(channel, psm, options);
            try {
                listener.consumer().accept(accepted);
            } catch (RuntimeException | Error e) {
                accepted.close(); // nobody may be left to read it
                l2cap.loop().callbackFailed(e);
            }
        }
    }

    /** The L2CAP result for insufficient security that tells the peer what to do next, Core Vol 3, Part C, 10.3.1. */
    private int whatIsMissing(SecurityLevel required) {
        SecurityLevel level = security.level();
        if (!level.encrypted()) {
            return security.hasKey() ? CreditResult.INSUFFICIENT_ENCRYPTION : CreditResult.INSUFFICIENT_AUTHENTICATION;
        }
        return level.withKeySize(SecurityLevel.MAX_KEY_SIZE).satisfies(required)
                ? CreditResult.KEY_TOO_SHORT
                : CreditResult.INSUFFICIENT_AUTHENTICATION;
    }

    private static boolean suitsEnhanced(ChannelOptions options) {
        return Math.min(options.mtu(), options.mps()) >= CreditChannels.MIN_SIZE;
    }

    /**
     * Closes the channels whose security is no longer met. A new pairing can leave the link weaker than it was when a
     * channel opened.
     */
    private void closeUnprotected() {
        for (OpenChannel channel : open) {
            if (!security.level().satisfies(channel.required())) {
                String reason = "the link's security fell to: " + security.level();
                l2cap.link()
                        .warnings()
                        .add(String.format("a channel on PSM 0x%02X was closed, because %s", channel.psm(), reason));
                channel.closeBecause(reason);
            }
        }
    }

    private OpenChannel add(CreditChannel channel, int psm, ChannelOptions options) {
        OpenChannel user = new OpenChannel(this, channel, psm, options, host.queueBytes());
        open.add(user);
        host.add(user);
        channel.bind(user);
        return user;
    }

    void remove(OpenChannel channel) {
        open.remove(channel);
        host.remove(channel);
    }

    /** Any thread. */
    Address peerIdentity() {
        return security.peerIdentity();
    }
}
