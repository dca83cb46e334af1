package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import java.util.Arrays;

/** A Pairing Request or Response, Core Vol 3, Part H, 3.5.1. Reserved bits are kept, as they enter c1 and f6. */
record PairingFeatures(
        IoCapability io, boolean oob, int authReq, int maxKeySize, int initiatorKeys, int responderKeys) {
    static final int BONDING = 0x01;
    static final int MITM = 0x04;
    static final int SECURE_CONNECTIONS = 0x08;

    static final int ENC_KEY = 0x01;
    static final int ID_KEY = 0x02;
    static final int SIGN_KEY = 0x04;

    static PairingFeatures parse(byte[] parameters) {
        ByteReader in = new ByteReader(parameters);
        int code = in.u8();
        IoCapability io = Arrays.stream(IoCapability.values())
                .filter(capability -> capability.code() == code)
                .findAny()
                .orElseThrow(() -> invalid("IO capability", code));
        int oob = in.u8();
        if (oob > 1) {
            throw invalid("OOB flag", oob);
        }
        PairingFeatures features = new PairingFeatures(io, oob == 1, in.u8(), in.u8(), in.u8(), in.u8());
        if (features.maxKeySize > SecurityLevel.MAX_KEY_SIZE) {
            throw invalid("key size", features.maxKeySize);
        }
        if (features.maxKeySize < SecurityLevel.MIN_KEY_SIZE) {
            throw new PairingException(
                    SecurityFailure.ENCRYPTION_KEY_SIZE, "the peer offers a key of " + features.maxKeySize + " bytes");
        }
        return features;
    }

    static int authReq(boolean bonding, boolean mitm, boolean secureConnections) {
        return (bonding ? BONDING : 0) | (mitm ? MITM : 0) | (secureConnections ? SECURE_CONNECTIONS : 0);
    }

    boolean has(int authReqBit) {
        return (authReq & authReqBit) != 0;
    }

    byte[] toBytes() {
        return new ByteWriter()
                .bytes(ioCap())
                .u8(maxKeySize)
                .u8(initiatorKeys)
                .u8(responderKeys)
                .toArray();
    }

    /** The three fields that f6 covers. */
    byte[] ioCap() {
        return new ByteWriter().u8(io.code()).u8(oob ? 1 : 0).u8(authReq).toArray();
    }

    private static PairingException invalid(String field, int value) {
        return new PairingException(SecurityFailure.INVALID_PARAMETERS, "the peer sent " + value + " as its " + field);
    }
}
