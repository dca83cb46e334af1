package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.DISPLAY_YES_NO;
import static dev.airocbridge.security.IoCapability.KEYBOARD_DISPLAY;
import static dev.airocbridge.security.IoCapability.KEYBOARD_ONLY;
import static dev.airocbridge.security.IoCapability.NO_INPUT_NO_OUTPUT;

import dev.airocbridge.security.IoCapability;

/** The key generation methods and the choice between them, Core Vol 3, Part H, 2.3.5.1. */
enum PairingMethod {
    JUST_WORKS,
    NUMERIC_COMPARISON,
    INITIATOR_SHOWS_PASSKEY,
    RESPONDER_SHOWS_PASSKEY,
    BOTH_TYPE_PASSKEY,
    OUT_OF_BAND;

    static PairingMethod choose(PairingFeatures request, PairingFeatures response, boolean secureConnections) {
        if (secureConnections ? request.oob() || response.oob() : request.oob() && response.oob()) {
            return OUT_OF_BAND;
        }
        IoCapability initiator = request.io();
        IoCapability responder = response.io();
        boolean wanted = request.has(PairingFeatures.MITM) || response.has(PairingFeatures.MITM);
        if (!wanted || initiator == NO_INPUT_NO_OUTPUT || responder == NO_INPUT_NO_OUTPUT) {
            return JUST_WORKS;
        }
        if (secureConnections && compares(initiator) && compares(responder)) {
            return NUMERIC_COMPARISON;
        }
        if (initiator == KEYBOARD_ONLY) {
            return responder == KEYBOARD_ONLY ? BOTH_TYPE_PASSKEY : RESPONDER_SHOWS_PASSKEY;
        }
        if (responder == KEYBOARD_ONLY || responder == KEYBOARD_DISPLAY) {
            return INITIATOR_SHOWS_PASSKEY;
        }
        return initiator == KEYBOARD_DISPLAY ? RESPONDER_SHOWS_PASSKEY : JUST_WORKS;
    }

    private static boolean compares(IoCapability io) {
        return io == DISPLAY_YES_NO || io == KEYBOARD_DISPLAY;
    }
}
