package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.internal.smp.SmpOpcode.CENTRAL_IDENTIFICATION;
import static dev.airocbridge.security.internal.smp.SmpOpcode.ENCRYPTION_INFORMATION;
import static dev.airocbridge.security.internal.smp.SmpOpcode.IDENTITY_ADDRESS_INFORMATION;
import static dev.airocbridge.security.internal.smp.SmpOpcode.IDENTITY_INFORMATION;
import static dev.airocbridge.security.internal.smp.SmpOpcode.SIGNING_INFORMATION;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.Bond.SigningKey;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Phase 3, Core Vol 3, Part H, 3.6: on the encrypted link, the responder sends its keys and then the initiator. */
final class KeyDistribution {
    private final SecurityContext context;
    private final PairingChannel channel;
    private final AgreedFeatures agreed;
    private final Consumer<String> warn;
    private final Consumer<Address> onIdentity;

    private @Nullable LongTermKey centralLtk;
    private @Nullable LongTermKey peripheralLtk;
    private @Nullable Key peerIrk;
    private @Nullable SigningKey localCsrk;
    private @Nullable SigningKey peerCsrk;

    /** The listener hears the identity that the peer names, if it is usable, and may end the pairing by throwing. */
    KeyDistribution(
            SecurityContext context,
            PairingChannel channel,
            AgreedFeatures agreed,
            Consumer<String> warn,
            Consumer<Address> onIdentity) {
        this.context = context;
        this.channel = channel;
        this.agreed = agreed;
        this.warn = warn;
        this.onIdentity = onIdentity;
    }

    void start(LongTermKey pairingKey, Consumer<LeKeys> next) {
        if (agreed.secureConnections()) {
            centralLtk = pairingKey;
            peripheralLtk = pairingKey;
        }
        if (!agreed.weInitiate()) {
            sendKeys();
        }
        receiveLtk(() -> receiveIdentity(() -> receiveCsrk(() -> {
            if (agreed.weInitiate()) {
                sendKeys();
            }
            next.accept(new LeKeys(agreed.level(), centralLtk, peripheralLtk, peerIrk, localCsrk, peerCsrk));
        })));
    }

    private void sendKeys() {
        int keys = agreed.keysFrom(agreed.weInitiate());
        if ((keys & PairingFeatures.ENC_KEY) != 0) {
            byte[] key = Toolbox.shorten(context.randomBytes(16), agreed.level().keySize());
            byte[] name = context.randomBytes(10);
            peripheralLtk = longTermKey(key, name);
            channel.send(ENCRYPTION_INFORMATION, key);
            channel.send(CENTRAL_IDENTIFICATION, name);
        }
        if ((keys & PairingFeatures.ID_KEY) != 0) {
            Address identity = context.bonds().local();
            channel.send(IDENTITY_INFORMATION, context.loadedIdentityKey().toWire());
            channel.send(
                    IDENTITY_ADDRESS_INFORMATION,
                    new ByteWriter()
                            .u8(identity.type().code())
                            .bytes(identity.toWire())
                            .toArray());
        }
        if ((keys & PairingFeatures.SIGN_KEY) != 0) {
            byte[] key = context.randomBytes(16);
            localCsrk = new SigningKey(Key.fromWire(key), 0);
            channel.send(SIGNING_INFORMATION, key);
        }
    }

    private void receiveLtk(Runnable next) {
        receive(
                PairingFeatures.ENC_KEY,
                ENCRYPTION_INFORMATION,
                next,
                key -> channel.expect(CENTRAL_IDENTIFICATION, name -> {
                    centralLtk = longTermKey(ofAgreedSize(key), name);
                    next.run();
                }));
    }

    private void receiveIdentity(Runnable next) {
        receive(
                PairingFeatures.ID_KEY,
                IDENTITY_INFORMATION,
                next,
                irk -> channel.expect(IDENTITY_ADDRESS_INFORMATION, at -> {
                    // An IRK of zeros says that the peer uses no private address.
                    peerIrk = Arrays.equals(irk, new byte[16]) ? null : Key.fromWire(irk);
                    usableIdentity(at).ifPresent(onIdentity);
                    next.run();
                }));
    }

    /** Some peers, BTstack among them, send all 16 bytes and cut the key only when they use it. */
    private byte[] ofAgreedSize(byte[] key) {
        int size = agreed.level().keySize();
        byte[] cut = Toolbox.shorten(key, size);
        if (!Arrays.equals(cut, key)) {
            warn.accept("its Encryption Information (SMP 0x06) holds a longer key than the agreed " + size
                    + " bytes, so the key was cut");
        }
        return cut;
    }

    /**
     * The identity in an Identity Address Information command. A peer that connected with a public or static address
     * will return with that one, whatever it names here, so Linux and Zephyr keep the link's address too.
     */
    private Optional<Address> usableIdentity(byte[] parameters) {
        ByteReader in = new ByteReader(parameters);
        int type = in.u8();
        Address named = Address.fromWire(in.rest(), Address.Type.of(type));
        Address onLink = agreed.weInitiate() ? agreed.responder() : agreed.initiator();
        String fault;
        if (type > 1) {
            fault = "has the reserved address type " + type;
        } else if (named.value() == 0 || !PrivateAddresses.isIdentity(named)) {
            fault = "names " + named + ", which is no identity address";
        } else if (PrivateAddresses.isIdentity(onLink) && !named.equals(onLink)) {
            fault = "names " + named + ", though it connected with another identity address";
        } else {
            return Optional.of(named);
        }
        warn.accept("its Identity Address Information (SMP 0x09) " + fault + ". That address was ignored.");
        return Optional.empty();
    }

    private void receiveCsrk(Runnable next) {
        receive(PairingFeatures.SIGN_KEY, SIGNING_INFORMATION, next, key -> {
            peerCsrk = new SigningKey(Key.fromWire(key), 0);
            next.run();
        });
    }

    private void receive(int key, SmpOpcode opcode, Runnable ifNotAgreed, Consumer<byte[]> ifAgreed) {
        if ((agreed.keysFrom(!agreed.weInitiate()) & key) == 0) {
            ifNotAgreed.run();
        } else {
            channel.expect(opcode, ifAgreed);
        }
    }

    private static LongTermKey longTermKey(byte[] key, byte[] edivAndRand) {
        ByteReader in = new ByteReader(edivAndRand);
        return new LongTermKey(Key.fromWire(key), in.u16(), in.i64());
    }
}
