package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import java.security.GeneralSecurityException;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A station's LE state that belongs to no one role: addresses, the accept list, and defaults for new links. */
public final class LeSettings {
    private static final long ALL_STATES = (1L << 42) - 1;
    private static final int DATA_CHANNELS = 37;

    public final Set<Address> acceptList = new HashSet<>();
    DataLength defaultLength = DataLength.INITIAL;
    PhyChoice defaultPhys;
    byte[] channelMap = {-1, -1, -1, -1, 0x1F};

    private final Station station;
    private @Nullable Address randomAddress;

    LeSettings(Station station) {
        this.station = station;
        this.defaultPhys = new PhyChoice(station.capabilities.phyMask(), station.capabilities.phyMask());
    }

    void register(CommandTable table) {
        Capabilities chip = station.capabilities;
        DataLength longest = new DataLength(DataLength.MOST_OCTETS, chip.longestPacketMicros());
        table.on(Op.LE_READ_LOCAL_SUPPORTED_FEATURES, call -> call.out().i64(chip.leFeatures()));
        table.on(Op.LE_READ_SUPPORTED_STATES, call -> call.out().i64(ALL_STATES));
        table.on(Op.LE_SET_RANDOM_ADDRESS, this::setRandomAddress);
        table.on(
                Op.LE_READ_FILTER_ACCEPT_LIST_SIZE,
                call -> call.out().u8(chip.features().acceptListSize()));
        table.on(Op.LE_CLEAR_FILTER_ACCEPT_LIST, call -> idleAcceptList().clear());
        table.on(
                Op.LE_ADD_DEVICE_TO_FILTER_ACCEPT_LIST,
                call -> add(
                        idleAcceptList(), call.typedAddress(1), chip.features().acceptListSize()));
        table.on(
                Op.LE_REMOVE_DEVICE_FROM_FILTER_ACCEPT_LIST,
                call -> Refusal.unless(idleAcceptList().remove(call.typedAddress(1)), Status.INVALID_PARAMETERS));
        table.on(Op.LE_SET_HOST_CHANNEL_CLASSIFICATION, this::classifyChannels);
        table.on(
                Op.LE_ENCRYPT,
                call -> call.out().bytes(encrypt(call.in().bytes(16), call.in().bytes(16))));
        table.on(Op.LE_RAND, call -> call.out().i64(station.antenna.random.nextLong()));
        table.on(Op.LE_READ_SUGGESTED_DEFAULT_DATA_LENGTH, call -> defaultLength.writeTo(call.out()));
        table.on(Op.LE_WRITE_SUGGESTED_DEFAULT_DATA_LENGTH, call -> defaultLength = DataLength.read(call, chip));
        table.on(Op.LE_READ_MAXIMUM_DATA_LENGTH, call -> longest.writeTo(longest.writeTo(call.out())));
        if (chip.phyMask() != Phy.MASK_1M) {
            table.on(Op.LE_SET_DEFAULT_PHY, call -> defaultPhys = PhyChoice.read(call, chip.phyMask()));
        }
    }

    /** What LE Set Random Address gave. Each extended advertising set has one of its own. */
    public @Nullable Address randomAddress() {
        return randomAddress;
    }

    private void setRandomAddress(Call call) {
        boolean inUse = station.advertiser.isLegacyOn() || station.scanner.isOn() || station.initiator.isOn();
        Refusal.unless(!inUse || station.capabilities.features().takesAddressAnyTime(), Status.DISALLOWED);
        randomAddress = call.address().withType(Address.Type.RANDOM);
    }

    private Set<Address> idleAcceptList() {
        Refusal.unless(
                !station.advertiser.usesAcceptList()
                        && !station.scanner.usesAcceptList()
                        && !station.initiator.usesAcceptList(),
                Status.DISALLOWED);
        return acceptList;
    }

    private static void add(Set<Address> list, Address address, int size) {
        Refusal.unless(!list.contains(address), Status.REPEATED_ATTEMPTS);
        Refusal.unless(list.size() < size, Status.MEMORY_FULL);
        list.add(address);
    }

    private void classifyChannels(Call call) {
        byte[] map = call.in().bytes(5);
        BitSet channels = BitSet.valueOf(map);
        Refusal.invalidUnless(!channels.isEmpty() && channels.length() <= DATA_CHANNELS, "Channel_Map is not valid");
        Refusal.unless(channels.cardinality() > 1, Status.INVALID_PARAMETERS);
        channelMap = map;
    }

    /** HCI carries the key and both blocks least significant byte first. */
    @SuppressWarnings("InsecureCryptoUsage") // the specification's function e is one raw AES block
    public static byte[] encrypt(byte[] key, byte[] block) {
        try {
            Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
            aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(Bytes.reversed(key), "AES"));
            return Bytes.reversed(aes.doFinal(Bytes.reversed(block)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES", e);
        }
    }
}
