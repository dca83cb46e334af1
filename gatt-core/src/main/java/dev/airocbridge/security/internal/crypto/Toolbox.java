package dev.airocbridge.security.internal.crypto;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.macs.CMac;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * The cryptographic toolbox, Core Vol 3, Part H, 2.2. Every argument and result is in wire order, least significant
 * byte first; only {@link #e} and {@link #cmac} turn them round for AES.
 */
public final class Toolbox {
    private static final byte[] F5_SALT = number("6c888391aaf5a53860370bdb5a6083be");
    private static final byte[] F5_KEY_ID = number("62746c65");
    private static final byte[] F5_LENGTH = number("0100");

    private Toolbox() {}

    /** Loads AES, which takes long enough to stall a stream if the stack's thread is the first to need it. */
    public static void load() {
        cmac(F5_SALT);
    }

    static byte[] e(byte[] key, byte[] block) {
        BlockCipher aes = AESEngine.newInstance();
        aes.init(true, new KeyParameter(Bytes.reversed(key)));
        byte[] result = new byte[16];
        aes.processBlock(Bytes.reversed(block), 0, result, 0);
        return Bytes.reversed(result);
    }

    /** AES-CMAC of the fields, which are listed as the specification does: the most significant first. */
    public static byte[] cmac(byte[] key, byte[]... fields) {
        CMac mac = new CMac(AESEngine.newInstance());
        mac.init(new KeyParameter(Bytes.reversed(key)));
        for (byte[] field : fields) {
            mac.update(Bytes.reversed(field), 0, field.length);
        }
        byte[] result = new byte[16];
        mac.doFinal(result, 0);
        return Bytes.reversed(result);
    }

    /** The hash in a resolvable private address. */
    static int ah(byte[] irk, int prand) {
        return Bytes.i32(e(irk, new ByteWriter().i32(prand).zeros(12).toArray()), 0) & 0xFFFFFF;
    }

    /** Legacy pairing's confirm value. The request and the response are whole PDUs. */
    public static byte[] c1(byte[] k, byte[] r, byte[] request, byte[] response, Address initiator, Address responder) {
        byte[] p1 = new ByteWriter()
                .u8(initiator.type().code())
                .u8(responder.type().code())
                .bytes(request)
                .bytes(response)
                .toArray();
        byte[] p2 = new ByteWriter()
                .bytes(responder.toWire())
                .bytes(initiator.toWire())
                .zeros(4)
                .toArray();
        return e(k, xor(e(k, xor(r, p1)), p2));
    }

    /** Legacy pairing's short-term key. */
    public static byte[] s1(byte[] k, byte[] r1, byte[] r2) {
        return e(k, new ByteWriter().bytes(r2, 0, 8).bytes(r1, 0, 8).toArray());
    }

    /** Secure Connections' confirm value. */
    public static byte[] f4(byte[] u, byte[] v, byte[] x, int z) {
        return cmac(x, u, v, new byte[] {(byte) z});
    }

    /** The MacKey for counter 0, and the LTK for counter 1. */
    public static byte[] f5(int counter, byte[] w, byte[] n1, byte[] n2, Address a1, Address a2) {
        return cmac(cmac(F5_SALT, w), new byte[] {(byte) counter}, F5_KEY_ID, n1, n2, typed(a1), typed(a2), F5_LENGTH);
    }

    /** The DHKey check value. */
    public static byte[] f6(byte[] w, byte[] n1, byte[] n2, byte[] r, byte[] ioCap, Address a1, Address a2) {
        return cmac(w, n1, n2, r, ioCap, typed(a1), typed(a2));
    }

    /** The six digits of numeric comparison. */
    public static int g2(byte[] u, byte[] v, byte[] x, byte[] y) {
        return Integer.remainderUnsigned(Bytes.i32(cmac(x, u, v, y), 0), 1_000_000);
    }

    /** The eight bytes that sign a message, which ends with its counter (2.4.5). */
    public static byte[] signature(byte[] csrk, byte[] message) {
        return Arrays.copyOfRange(cmac(csrk, message), 8, 16);
    }

    /** Zeroes the most significant bytes of a key beyond the agreed size (2.3.4). */
    public static byte[] shorten(byte[] key, int size) {
        return Arrays.copyOf(Arrays.copyOf(key, size), 16);
    }

    /** A passkey as a 128-bit number. */
    public static byte[] widen(int passkey) {
        return new ByteWriter().i32(passkey).zeros(12).toArray();
    }

    /** Turns a number, as the specification prints it, into wire order. */
    public static byte[] number(String hex) {
        return Bytes.reversed(HexFormat.of().parseHex(hex));
    }

    private static byte[] typed(Address address) {
        return new ByteWriter()
                .bytes(address.toWire())
                .u8(address.type().code())
                .toArray();
    }

    private static byte[] xor(byte[] a, byte[] b) {
        byte[] result = new byte[a.length];
        for (int i = 0; i < result.length; i++) {
            result[i] = (byte) (a[i] ^ b[i]);
        }
        return result;
    }
}
