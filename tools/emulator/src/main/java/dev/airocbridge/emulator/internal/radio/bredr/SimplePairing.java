package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One Secure Simple Pairing as the two hosts see it: Core Vol 2, Part F, 4.2, with the methods of Vol 3, Part C,
 * 5.2.2.6. The numbers and the key are random, not computed.
 */
final class SimplePairing {
    static final int NO_PASSKEY = -1;

    private static final int LINK_KEY_NOTIFICATION = 0x18;
    private static final int IO_CAPABILITY_REQUEST = 0x31;
    private static final int IO_CAPABILITY_RESPONSE = 0x32;
    private static final int USER_CONFIRMATION_REQUEST = 0x33;
    private static final int USER_PASSKEY_REQUEST = 0x34;
    private static final int SIMPLE_PAIRING_COMPLETE = 0x36;
    private static final int USER_PASSKEY_NOTIFICATION = 0x3B;

    private static final int DISPLAY_YES_NO = 1;
    private static final int KEYBOARD_ONLY = 2;
    private static final int NO_INPUT_NO_OUTPUT = 3;
    private static final int UNAUTHENTICATED_P192 = 4;
    private static final int UNAUTHENTICATED_P256 = 7;

    private final ClassicLink link;
    private final LinkEnd initiator;
    private final IntConsumer onEnd;

    /** The event that each host has yet to answer. */
    private final Map<LinkEnd, Integer> questions = new HashMap<>();

    private final Set<Integer> passkeys = new HashSet<>();
    private @Nullable Io initiatorsIo;
    private boolean protectedFromMitm;

    /** The parameters of IO Capability Request Reply. */
    record Io(int capability, int requirements) {
        static Io read(Call call) {
            int capability = call.u8("IO_Capability", 0, NO_INPUT_NO_OUTPUT);
            Refusal.unless(call.u8("OOB_Data_Present", 0, 3) == 0, Status.UNSUPPORTED_VALUE);
            return new Io(capability, call.u8("Authentication_Requirements", 0, 5));
        }
    }

    SimplePairing(ClassicLink link, LinkEnd initiator, IntConsumer onEnd) {
        this.link = link;
        this.initiator = initiator;
        this.onEnd = onEnd;
    }

    void start() {
        ask(initiator, IO_CAPABILITY_REQUEST, initiator.aboutPeer());
    }

    void capabilities(LinkEnd end, Io io) {
        answered(end, IO_CAPABILITY_REQUEST);
        link.procedures.after(1, () -> {
            LinkEnd peer = end.peer();
            peer.event(
                    IO_CAPABILITY_RESPONSE,
                    peer.aboutPeer().u8(io.capability).u8(0).u8(io.requirements));
            if (initiatorsIo == null) {
                initiatorsIo = io;
                ask(peer, IO_CAPABILITY_REQUEST, peer.aboutPeer());
            } else {
                involveUsers(initiatorsIo, io);
            }
        });
    }

    void decline(LinkEnd end, int reason) {
        answered(end, IO_CAPABILITY_REQUEST);
        finish(reason);
    }

    void confirm(LinkEnd end, boolean same) {
        answered(end, USER_CONFIRMATION_REQUEST);
        proceed(same);
    }

    void enter(LinkEnd end, int passkey) {
        answered(end, USER_PASSKEY_REQUEST);
        passkeys.add(passkey);
        proceed(passkey != NO_PASSKEY && passkeys.size() == 1);
    }

    private void involveUsers(Io first, Io second) {
        int number = initiator.station.antenna.random.nextInt(1_000_000);
        boolean wanted = ((first.requirements | second.requirements) & 1) != 0;
        boolean possible = first.capability != NO_INPUT_NO_OUTPUT && second.capability != NO_INPUT_NO_OUTPUT;
        boolean entry = wanted && possible && (first.capability == KEYBOARD_ONLY || second.capability == KEYBOARD_ONLY);
        protectedFromMitm =
                entry || (wanted && first.capability == DISPLAY_YES_NO && second.capability == DISPLAY_YES_NO);
        for (LinkEnd end : List.of(initiator, initiator.peer())) {
            if (!entry) {
                ask(end, USER_CONFIRMATION_REQUEST, end.aboutPeer().i32(number));
            } else if ((end == initiator ? first : second).capability == KEYBOARD_ONLY) {
                ask(end, USER_PASSKEY_REQUEST, end.aboutPeer());
            } else {
                passkeys.add(number);
                end.event(USER_PASSKEY_NOTIFICATION, end.aboutPeer().i32(number));
            }
        }
    }

    /**
     * Sends an event that needs an answer. A host that has masked the event can never answer, so the link times out.
     */
    private void ask(LinkEnd end, int event, ByteWriter parameters) {
        questions.put(end, event);
        link.procedures.awaitHost();
        end.event(event, parameters);
    }

    private void answered(LinkEnd end, int event) {
        Refusal.unless(questions.remove(end, event), Status.DISALLOWED);
    }

    private void proceed(boolean good) {
        if (!good || questions.isEmpty()) {
            finish(good ? Status.SUCCESS : Status.AUTHENTICATION_FAILURE);
        }
    }

    private void finish(int status) {
        questions.clear();
        link.procedures.after(2, () -> {
            byte[] key = new byte[16];
            initiator.station.antenna.random.nextBytes(key);
            int type = (link.usesSecureConnections() ? UNAUTHENTICATED_P256 : UNAUTHENTICATED_P192)
                    + (protectedFromMitm ? 1 : 0);
            for (LinkEnd end : link.ends()) {
                end.event(SIMPLE_PAIRING_COMPLETE, new ByteWriter().u8(status).bytes(end.peerAddress.toWire()));
                if (status == Status.SUCCESS) {
                    end.event(LINK_KEY_NOTIFICATION, end.aboutPeer().bytes(key).u8(type));
                }
            }
            onEnd.accept(status);
        });
    }
}
