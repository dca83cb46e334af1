package dev.airocbridge.security.internal.crypto;

import static dev.airocbridge.security.internal.crypto.Toolbox.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Key;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The sample data of Core Vol 3, Part H, 2.2 and Appendix D, and Vol 2, Part G, 7.1.2. */
public class ToolboxTest {
    static final String DEBUG_PRIVATE = "3f49f6d4a3c55f3874c9b3e3d2103f504aff607beb40b7995899b8a6cd3c1abd";
    public static final String PEER_PRIVATE = "55188b3d32f6bb9a900afcfbeed4e72a59cb9ac2f19d7cfb6b4fdd49f47fc5fd";
    static final byte[] U = number("20b003d2f297be2c5e2c83a7e9f9a5b9eff49111acf4fddbcc0301480e359de6");
    public static final byte[] DEBUG_KEY = point(U, "dc809c49652aeb6d63329abf5a52155c766345c28fed3024741c8ed01589d28b");
    public static final byte[] PEER_KEY = point(
            number("1ea1f0f01faf1d9609592284f19e4c0047b58afd8615a69f559077b22faaa190"),
            "4c55f33e429dad377356703a9ab85160472d1130e28e36765f89aff915b1214a");
    public static final byte[] N1 = number("d5cb8454d177733effffb2ec712baeab");
    public static final byte[] N2 = number("a6e8e7cc25a75f6e216583f7ff3dc4cf");
    public static final Address A1 = Address.parse("56123737bfce");
    public static final Address A2 = Address.parse("a713702dcfc1");
    public static final byte[] MAC_KEY = number("2965f176a1084a02fd3f6a20ce636e20");
    public static final byte[] LTK = number("6986791169d7cd23980522b594750a38");

    private static final byte[] V = number(PEER_PRIVATE);
    private static final byte[] W = number("ec0234a357c8ad05341010a60a397d9b99796b13b4f866f1868d34f373bfa698");
    private static final byte[] K = number("ec0234a357c8ad05341010a60a397d9b");

    @Test
    void c1() {
        byte[] confirm = Toolbox.c1(
                new byte[16],
                number("5783d52156ad6f0e6388274ec6702ee0"),
                Bytes.parseHex("01 01 00 00 10 07 07"),
                Bytes.parseHex("02 03 00 00 08 00 05"),
                Address.parse("a1a2a3a4a5a6/random"),
                Address.parse("b1b2b3b4b5b6"));
        assertThat(confirm).isEqualTo(number("1e1e3fef878988ead2a74dc5bef13b86"));
    }

    @Test
    void s1() {
        byte[] r1 = number("000f0e0d0c0b0a091122334455667788");
        byte[] r2 = number("010203040506070899aabbccddeeff00");
        assertThat(Toolbox.s1(new byte[16], r1, r2)).isEqualTo(number("9a1fe1f0e8b0f49b5b4216ae796da062"));
    }

    @Test
    void f4() {
        assertThat(Toolbox.f4(U, V, N1, 0)).isEqualTo(number("f2c916f107a9bd1cf1eda1bea974872d"));
    }

    @Test
    void f5() {
        assertThat(Toolbox.cmac(number("6c888391aaf5a53860370bdb5a6083be"), W))
                .isEqualTo(number("3c128f20de88328897624bdb8dac6989"));
        assertThat(Toolbox.f5(0, W, N1, N2, A1, A2)).isEqualTo(MAC_KEY);
        assertThat(Toolbox.f5(1, W, N1, N2, A1, A2)).isEqualTo(LTK);
    }

    @Test
    void f6() {
        byte[] r = number("12a3343bb453bb5408da42d20c2d0fc8");
        assertThat(Toolbox.f6(MAC_KEY, N1, N2, r, number("010102"), A1, A2))
                .isEqualTo(number("e3c473989cd0e8c5d26c0b09da958f61"));
    }

    @Test
    void g2() {
        assertThat(Toolbox.g2(U, V, N1, N2)).isEqualTo(938554);
        assertThat(Toolbox.cmac(N1, U, V, N2)).startsWith(number("2f9ed5ba"));
    }

    @Test
    void theCmacBehindBluezsSignedWrite() {
        assertThat(Toolbox.cmac(number("611b64ebfbcd1fd372ec9196df425e50"), number("0000000137130012d2")))
                .isEqualTo(number("f20f903c931e87f159b64f012574b4d0"));
    }

    @Test
    void g2IsNeverNegative() {
        for (int i = 0; i < 32; i++) {
            assertThat(Toolbox.g2(U, V, N1, Toolbox.widen(i))).isBetween(0, 999_999);
        }
    }

    /** Nothing derives keys across transports, but these two are plain CMACs and so check its byte order. */
    @Test
    void h6AndH7() {
        assertThat(Toolbox.cmac(K, number("6c656272"))).isEqualTo(number("2d9ae102e76dc91ce8d3a9e280b16399"));
        assertThat(Toolbox.cmac(number("000000000000000000000000746d7031"), K))
                .isEqualTo(number("fb173597c6a3c0ecd2998c2a75a57011"));
    }

    @Test
    void ahResolvesTheSampleAddressAndNoNeighbour() {
        Key irk = Key.fromWire(K);
        assertThat(Toolbox.ah(K, 0x708194)).isEqualTo(0x0DFBAA);
        assertThat(PrivateAddresses.resolves(irk, Address.parse("70:81:94:0D:FB:AA/random")))
                .isTrue();
        assertThat(PrivateAddresses.resolves(irk, Address.parse("70:81:94:0D:FB:AB/random")))
                .isFalse();
        assertThat(PrivateAddresses.resolves(irk, Address.parse("70:81:94:0D:FB:AA")))
                .isFalse();
    }

    @Test
    void ourPrivateAddressesResolveWithOurKeyOnly() {
        Random random = new Random(1);
        for (int i = 0; i < 50; i++) {
            Address address = PrivateAddresses.generate(Key.fromWire(K), random);
            assertThat(PrivateAddresses.resolves(Key.fromWire(K), address)).isTrue();
            assertThat(PrivateAddresses.resolves(Key.fromWire(LTK), address)).isFalse();
        }
    }

    @Test
    void sampleKeyPairsAgree() {
        P256 debug = new P256(new BigInteger(DEBUG_PRIVATE, 16));
        P256 peer = new P256(new BigInteger(PEER_PRIVATE, 16));
        assertThat(debug.publicKey()).isEqualTo(DEBUG_KEY);
        assertThat(peer.publicKey()).isEqualTo(PEER_KEY);
        assertThat(debug.agree(PEER_KEY)).isEqualTo(W);
        assertThat(peer.agree(DEBUG_KEY)).isEqualTo(W);
    }

    @Test
    void pointsOffTheCurveAreRefused() {
        P256 ours = P256.fromSeed(N1);
        byte[] beyondTheField = new byte[64];
        Arrays.fill(beyondTheField, (byte) 0xFF);
        for (byte[] key : new byte[][] {new byte[64], Arrays.copyOf(U, 64), beyondTheField}) {
            assertThatThrownBy(() -> ours.agree(key)).hasMessageContaining("not on the curve");
        }
    }

    private static byte[] point(byte[] x, String y) {
        return new ByteWriter().bytes(x).bytes(number(y)).toArray();
    }
}
