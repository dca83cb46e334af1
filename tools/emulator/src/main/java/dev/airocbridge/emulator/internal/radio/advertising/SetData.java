package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.hci.util.ByteWriter;

/** A set's advertising data or its scan response, which a host may give in fragments: Core Vol 4, Part E, 7.8.54. */
final class SetData {
    static final int LEGACY_SIZE = 31;
    static final int MOST = 1650;

    private static final int FIRST = 1;
    private static final int LAST = 2;
    private static final int COMPLETE = 3;
    private static final int UNCHANGED = 4;

    byte[] bytes = new byte[0];
    /** Whether the last fragment is still to come. */
    boolean partial;

    void readLegacy(Call call) {
        bytes = call.in().bytes(call.u8("the data length", 0, LEGACY_SIZE));
    }

    /**
     * Reads one fragment of the data.
     *
     * @param carried whether the set's kind of advertising has this data
     * @param roomWhileOn how much it can send without being stopped first
     */
    void readFragment(Call call, AdvertisingSet set, boolean carried, int roomWhileOn) {
        int operation = call.u8("Operation", 0, UNCHANGED);
        call.flag("Fragment_Preference");
        boolean legacy = set.parameters.is(SetParameters.LEGACY);
        byte[] fragment = call.in().bytes(call.u8("the data length", 0, legacy ? LEGACY_SIZE : 251));
        call.requireEnd();
        Refusal.invalidUnless(carried || fragment.length == 0, "this kind of advertising does not carry that data");
        Refusal.invalidUnless(operation == COMPLETE || !legacy, "legacy PDUs take their data in one piece");
        if (operation == UNCHANGED) {
            Refusal.invalidUnless(set.isOn() && bytes.length > 0 && fragment.length == 0, "there is no data to renew");
            return;
        }
        if (operation != COMPLETE && set.isOn()) {
            throw Refusal.forbidden("fragments are given while the set is on");
        }
        if (fragment.length == 0 && set.isOn() && carried && set.parameters.needsScanResponse()) {
            throw Refusal.forbidden("the scan response of a scannable set is discarded while the set is on");
        }
        Refusal.invalidUnless(operation == COMPLETE || fragment.length > 0, "a fragment is empty");
        Refusal.invalidUnless((operation & FIRST) != 0 || partial, "a fragment follows no first one");
        Refusal.unless(!set.isOn() || fragment.length <= roomWhileOn, Status.PACKET_TOO_LONG);
        byte[] joined = (operation & FIRST) != 0
                ? fragment
                : new ByteWriter().bytes(bytes).bytes(fragment).toArray();
        boolean fits = joined.length <= MOST;
        bytes = fits ? joined : new byte[0];
        partial = fits && (operation & LAST) == 0;
        Refusal.unless(fits, Status.MEMORY_FULL);
    }
}
