package dev.airocbridge.security.internal.crypto;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import java.math.BigInteger;
import java.util.Arrays;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/** A key pair on the P-256 curve, in wire order. Making one and agreeing on a key are too slow for the stack thread. */
public final class P256 {
    /** Eight bytes more than a key, so that reducing them leaves no bias. */
    public static final int SEED_LENGTH = 40;

    private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256r1");

    private final BigInteger privateKey;
    private final byte[] publicKey;

    P256(BigInteger privateKey) {
        this.privateKey = privateKey;
        ECPoint point = new FixedPointCombMultiplier()
                .multiply(CURVE.getG(), privateKey)
                .normalize();
        this.publicKey = new ByteWriter()
                .bytes(Bytes.reversed(point.getAffineXCoord().getEncoded()))
                .bytes(Bytes.reversed(point.getAffineYCoord().getEncoded()))
                .toArray();
    }

    public static P256 fromSeed(byte[] seed) {
        BigInteger range = CURVE.getN().subtract(BigInteger.ONE);
        return new P256(new BigInteger(1, seed).mod(range).add(BigInteger.ONE));
    }

    /** The public key: its X coordinate, then its Y. */
    public byte[] publicKey() {
        return publicKey.clone();
    }

    public byte[] x() {
        return Arrays.copyOf(publicKey, 32);
    }

    /** The DHKey. A point off the curve would give our private key away, so it is refused. */
    public byte[] agree(byte[] peerKey) {
        ECPoint point;
        try {
            point = CURVE.getCurve().validatePoint(coordinate(peerKey, 0), coordinate(peerKey, 32));
        } catch (IllegalArgumentException e) {
            throw new PairingException(SecurityFailure.DHKEY_CHECK_FAILED, "the peer's public key is not on the curve");
        }
        return Bytes.reversed(
                point.multiply(privateKey).normalize().getAffineXCoord().getEncoded());
    }

    private static BigInteger coordinate(byte[] key, int at) {
        return new BigInteger(1, Bytes.reversed(Arrays.copyOfRange(key, at, at + 32)));
    }
}
