package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.Capabilities;
import dev.airocbridge.emulator.internal.radio.Phy;
import dev.airocbridge.hci.spec.Address;
import java.util.List;
import java.util.Locale;

/**
 * How a set advertises. The legacy command's parameters are put into the terms of the extended one.
 *
 * @param properties Advertising_Event_Properties, Core Vol 4, Part E, 7.8.53
 * @param power in dBm
 * @param secondary the PHY of the data, and of a connection
 */
record SetParameters(
        int properties,
        int slots,
        int ownAddressType,
        Address peer,
        int filterPolicy,
        int power,
        Phy primary,
        Phy secondary,
        int sid) {
    static final int CONNECTABLE = 0x01;
    static final int SCANNABLE = 0x02;
    static final int DIRECTED = 0x04;
    static final int HIGH_DUTY = 0x08;
    static final int LEGACY = 0x10;
    static final int ANONYMOUS = 0x20;
    static final int INCLUDE_POWER = 0x40;

    /** For the legacy command's Advertising_Type, from 0 to 4. */
    private static final List<Integer> LEGACY_TYPES = List.of(0x13, 0x1D, 0x12, 0x10, 0x15);

    private static final int HIGH_DUTY_SLOTS = 6;
    private static final int NO_PREFERENCE = 0x7F;

    static final SetParameters DEFAULT = legacy(LEGACY_TYPES.get(0), 0x0800, 0, new Address(0, Address.Type.PUBLIC), 0);

    private static SetParameters legacy(int properties, int slots, int own, Address peer, int policy) {
        return new SetParameters(properties, slots, own, peer, policy, Advertiser.TX_POWER, Phy.LE_1M, Phy.LE_1M, 0);
    }

    static SetParameters readLegacy(Call call) {
        int shortest = call.in().u16();
        int longest = call.in().u16();
        int properties = LEGACY_TYPES.get(call.u8("Advertising_Type", 0, 4));
        int slots = slots(properties, shortest, longest, 0x4000);
        int own = call.u8("Own_Address_Type", 0, 3);
        Address peer = call.typedAddress(1);
        call.u8("Advertising_Channel_Map", 1, 7);
        return legacy(properties, slots, own, peer, call.u8("Advertising_Filter_Policy", 0, 3));
    }

    static SetParameters readExtended(Call call, Capabilities chip) {
        int properties = call.u16("Advertising_Event_Properties", 0, 0x7F);
        boolean legacy = (properties & LEGACY) != 0;
        int answers = properties & (CONNECTABLE | SCANNABLE);
        Refusal.invalidUnless(
                legacy
                        ? LEGACY_TYPES.contains(properties)
                        : answers != (CONNECTABLE | SCANNABLE)
                                && (properties & HIGH_DUTY) == 0
                                && (answers == 0 || (properties & ANONYMOUS) == 0),
                "Advertising_Event_Properties name no kind of advertising");
        int slots = slots(properties, u24(call), u24(call), 0xFF_FFFF);
        call.u8("Primary_Advertising_Channel_Map", 1, 7);
        int own = call.u8("Own_Address_Type", 0, 3);
        Address peer = call.typedAddress(1);
        int policy = call.u8("Advertising_Filter_Policy", 0, 3);
        int asked = (byte) call.in().u8();
        Refusal.invalidUnless(
                asked == NO_PREFERENCE || (-127 <= asked && asked <= 20), "Advertising_TX_Power is out of range");
        int power = asked == NO_PREFERENCE
                ? Advertiser.TX_POWER
                : Math.max(Advertiser.LEAST_POWER, Math.min(asked, Advertiser.MOST_POWER));
        Phy primary = phy(call.u8("Primary_Advertising_PHY", 1, legacy ? 1 : 3), chip);
        Refusal.invalidUnless(primary != Phy.LE_2M, "Primary_Advertising_PHY cannot be 2M");
        call.in().u8(); // Secondary_Advertising_Max_Skip: no event is skipped
        int secondary = call.u8("Secondary_Advertising_PHY", legacy ? 0 : 1, 3);
        int sid = call.u8("Advertising_SID", 0, 15);
        Refusal.unless(!call.flag("Scan_Request_Notification_Enable"), Status.UNSUPPORTED_VALUE);
        return new SetParameters(
                properties, slots, own, peer, policy, power, primary, legacy ? primary : phy(secondary, chip), sid);
    }

    private static int u24(Call call) {
        return call.in().u16() | call.in().u8() << 16;
    }

    private static int slots(int properties, int shortest, int longest, int most) {
        if ((properties & HIGH_DUTY) != 0) {
            return HIGH_DUTY_SLOTS;
        }
        Refusal.invalidUnless(
                0x20 <= shortest && shortest <= longest && longest <= most,
                String.format(
                        Locale.ROOT, "the advertising interval must be from 0x20 to 0x%X, the minimum first", most));
        return shortest;
    }

    private static Phy phy(int code, Capabilities chip) {
        Phy phy = List.of(Phy.LE_1M, Phy.LE_2M, Phy.CODED_S8).get(code - 1);
        Refusal.unless((chip.phyMask() & phy.mask()) != 0, Status.UNSUPPORTED_VALUE);
        return phy;
    }

    boolean is(int property) {
        return (properties & property) != 0;
    }

    boolean needsScanResponse() {
        return is(SCANNABLE) && !is(LEGACY);
    }

    boolean carriesData() {
        return !is(is(LEGACY) ? DIRECTED : SCANNABLE);
    }

    /** What the one packet of a connectable set has room for after its header, Vol 6, Part B, 2.3.4. */
    int roomIfConnectable() {
        return 245 - (is(INCLUDE_POWER) ? 1 : 0) - (is(DIRECTED) ? 6 : 0);
    }
}
