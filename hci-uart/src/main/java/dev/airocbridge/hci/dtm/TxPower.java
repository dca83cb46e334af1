package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;

/** The transmit power of an AIROC vendor test. Immutable. */
public final class TxPower {
    private static final int USE_DBM = 8;
    private static final int USE_TABLE = 9;

    private final int select;
    private final int dbm;
    private final int index;

    private TxPower(int select, int dbm, int index) {
        this.select = select;
        this.dbm = dbm;
        this.index = index;
    }

    /** A power in dBm, from -127 to 20. The chip decides what it can reach. */
    public static TxPower dbm(int dbm) {
        return new TxPower(USE_DBM, Require.inRange("the power in dBm", dbm, -127, 20), 0);
    }

    /** An entry of the firmware's power table, where 0 is the strongest. */
    public static TxPower tableIndex(int index) {
        return new TxPower(USE_TABLE, 0, Require.inRange("the power table's index", index, 0, 255));
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.u8(select).u8(dbm).u8(index);
    }

    @Override
    public String toString() {
        return select == USE_DBM ? dbm + " dBm" : "power table entry " + index;
    }
}
