package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;

/** The PHYs that a host allows in each direction, as bit masks. */
record PhyChoice(int tx, int rx) {
    static PhyChoice read(Call call, int supported) {
        int all = call.u8("All_PHYs", 0, 3);
        int tx = call.in().u8();
        int rx = call.in().u8();
        PhyChoice choice = new PhyChoice((all & 1) != 0 ? supported : tx, (all & 2) != 0 ? supported : rx);
        Refusal.invalidUnless(choice.tx != 0 && choice.rx != 0, "a PHY preference names no PHY");
        Refusal.unless(((choice.tx | choice.rx) & ~supported) == 0, Status.UNSUPPORTED_VALUE);
        return choice;
    }
}
