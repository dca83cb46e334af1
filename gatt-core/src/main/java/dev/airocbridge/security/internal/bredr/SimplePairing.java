package dev.airocbridge.security.internal.bredr;

import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.codec.PairingEvent;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.bonds.LinkKeys;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The host's part in one Secure Simple Pairing, Core Vol 3, Part C, 5.2.2: the controller does the cryptography, and
 * asks the questions that are answered here.
 */
final class SimplePairing {
    private static final int MITM = 0x01;
    private static final int DEDICATED_BONDING = 0x02;
    private static final int GENERAL_BONDING = 0x04;
    private static final int PASSKEYS = 1_000_000;
    private static final int UNKNOWN = -1;

    private final Link link;
    private final Address peer;
    private final SecurityOptions options;
    private final PairingAgent agent;
    private final IoCapability io;
    private final SecurityLevel required;
    private final boolean peerStarted;
    private final @Nullable PairingException objection;
    private final @Nullable PairingException objectionToJustWorks;
    private int peerIo = UNKNOWN;
    private int peerRequirements = GENERAL_BONDING;
    private boolean agreed;
    private boolean userTookPart;
    private @Nullable PairingException failure;
    private @Nullable Runnable withdrawQuestion;

    /** A pairing that the peer started needs the user's consent. If there is an objection, it is refused with that. */
    SimplePairing(
            Link link,
            SecurityOptions options,
            SecurityLevel required,
            boolean peerStarted,
            @Nullable PairingException objection,
            @Nullable PairingException objectionToJustWorks) {
        this.link = link;
        this.peer = link.peerAddress();
        this.options = options;
        this.agent = options.agent();
        this.required = objectionToJustWorks == null ? required : required.and(SecurityLevel.AUTHENTICATED);
        this.peerStarted = peerStarted;
        this.objection = objection;
        this.objectionToJustWorks = objectionToJustWorks;
        IoCapability offered = agent.ioCapability();
        this.io = offered == IoCapability.KEYBOARD_DISPLAY ? IoCapability.DISPLAY_YES_NO : offered;
    }

    /** Why we said no, if we did. The controller reports only that pairing failed. */
    Optional<PairingException> failure() {
        return Optional.ofNullable(failure);
    }

    boolean isBonding() {
        return options.bonding() && (peerRequirements & (DEDICATED_BONDING | GENERAL_BONDING)) != 0;
    }

    void onEvent(PairingEvent event, ByteReader data) {
        guarded(event, () -> {
            switch (event) {
                case IO_CAPABILITY_RESPONSE -> {
                    peerIo = data.u8();
                    peerRequirements = data.skip(1).u8();
                }
                case IO_CAPABILITY_REQUEST -> onceAgreed(event, this::sendCapabilities);
                case USER_CONFIRMATION_REQUEST -> onceAgreed(event, () -> onConfirmationRequest(data.i32()));
                case USER_PASSKEY_REQUEST -> onceAgreed(event, this::onPasskeyRequest);
                case USER_PASSKEY_NOTIFICATION ->
                    onceAgreed(event, () -> {
                        userTookPart = true;
                        agent.showPasskey(peer, data.i32());
                    });
                case PIN_CODE_REQUEST ->
                    throw new PairingException(
                            SecurityFailure.PAIRING_NOT_SUPPORTED,
                            "the peer or the controller lacks Secure Simple Pairing, and PIN codes are not supported");
                default -> throw new PairingException(SecurityFailure.OOB_NOT_AVAILABLE);
            }
        });
    }

    /**
     * Runs the step once the pairing is allowed. Any event can be the first: btvirt asks for our IO capabilities in its
     * first pairing only.
     */
    private void onceAgreed(PairingEvent event, Runnable next) {
        if (objection != null) {
            throw objection;
        }
        if (required.authenticated() && io == IoCapability.NO_INPUT_NO_OUTPUT) {
            throw unauthenticated();
        }
        if (agreed || !peerStarted) {
            agreed = true;
            next.run();
            return;
        }
        ask(event, agent.accept(peer), accepted -> {
            if (!accepted) {
                throw new PairingException(SecurityFailure.PAIRING_NOT_SUPPORTED, "the pairing was declined here");
            }
            agreed = true;
            next.run();
        });
    }

    private void sendCapabilities() {
        int requirements = (isBonding() ? GENERAL_BONDING : 0) | (io == IoCapability.NO_INPUT_NO_OUTPUT ? 0 : MITM);
        reply(
                Opcode.IO_CAPABILITY_REQUEST_REPLY,
                addressed().u8(io.code()).u8(0).u8(requirements));
    }

    /** Just Works comes as this event too: the numbers are compared only if both users can answer. */
    private void onConfirmationRequest(int number) {
        if (io == IoCapability.DISPLAY_YES_NO && peerIo == IoCapability.DISPLAY_YES_NO.code()) {
            ask(PairingEvent.USER_CONFIRMATION_REQUEST, agent.compare(peer, number), same -> {
                if (!same) {
                    throw new PairingException(SecurityFailure.NUMERIC_COMPARISON_FAILED);
                }
                userTookPart = true;
                reply(Opcode.USER_CONFIRMATION_REQUEST_REPLY, addressed());
            });
        } else if (required.authenticated()) {
            throw unauthenticated();
        } else {
            reply(Opcode.USER_CONFIRMATION_REQUEST_REPLY, addressed());
        }
    }

    private void onPasskeyRequest() {
        ask(PairingEvent.USER_PASSKEY_REQUEST, agent.askPasskey(peer), typed -> {
            int passkey = typed.orElseThrow(() -> new PairingException(SecurityFailure.PASSKEY_ENTRY_FAILED));
            if (passkey < 0 || passkey >= PASSKEYS) {
                throw new PairingException(SecurityFailure.PASSKEY_ENTRY_FAILED, "a passkey is from 0 to 999999");
            }
            userTookPart = true;
            reply(Opcode.USER_PASSKEY_REQUEST_REPLY, addressed().i32(passkey));
        });
    }

    /**
     * The key as it may be trusted: authenticated only if our user had a part in it.
     *
     * @throws PairingException if it must not be used
     */
    LinkKey checkKey(LinkKey notified) {
        if (failure != null || !agreed) {
            throw failure().orElseGet(() -> new PairingException(SecurityFailure.PAIRING_NOT_SUPPORTED));
        }
        if (notified.type() == LinkKeys.DEBUG && !options.acceptDebugKey()) {
            throw new PairingException(SecurityFailure.KEY_REJECTED, "the pairing used the debug key");
        }
        LinkKey key = userTookPart ? notified : LinkKeys.unauthenticated(notified);
        if (!LinkKeys.strength(key).satisfies(required)) {
            throw new PairingException(
                    SecurityFailure.AUTHENTICATION_REQUIREMENTS,
                    "the new key gives a link that is " + LinkKeys.strength(key) + ", where it must be " + required);
        }
        return key;
    }

    /** Takes back a question that the user has not answered. */
    void end() {
        Runnable withdraw = withdrawQuestion;
        withdrawQuestion = null;
        if (withdraw != null) {
            withdraw.run();
        }
    }

    private <T> void ask(PairingEvent event, CompletableFuture<T> question, Consumer<T> answered) {
        end();
        Runnable withdraw = () -> question.cancel(false);
        withdrawQuestion = withdraw;
        question.whenComplete((answer, thrown) -> link.loop().execute(() -> {
            if (withdraw.equals(withdrawQuestion)) {
                withdrawQuestion = null;
                guarded(event, () -> {
                    if (thrown != null) {
                        throw agentFailed(EventLoop.unwrap(thrown));
                    }
                    answered.accept(answer);
                });
            }
        }));
    }

    /** Runs a step, and sends the negative reply if it throws, since the controller waits for an answer. */
    private void guarded(PairingEvent event, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            failure = e instanceof PairingException known ? known : agentFailed(e);
            event.refusal(peer).ifPresent(link.hci()::send);
        }
    }

    private ByteWriter addressed() {
        return new ByteWriter().bytes(peer.toWire());
    }

    private void reply(Opcode opcode, ByteWriter parameters) {
        link.hci().send(Command.of(opcode, parameters.toArray()));
    }

    private static PairingException agentFailed(Throwable cause) {
        return new PairingException(SecurityFailure.UNSPECIFIED_REASON, "the pairing agent failed: " + cause);
    }

    private PairingException unauthenticated() {
        return objectionToJustWorks != null
                ? objectionToJustWorks
                : new PairingException(
                        SecurityFailure.AUTHENTICATION_REQUIREMENTS,
                        "the link must be authenticated, but the two devices' displays and keys allow only Just Works");
    }
}
