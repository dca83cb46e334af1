package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteWriter;

/** The LE events that the host wants of a controller, Core Vol 4, Part E, 7.8.1. */
public final class LeEventMask {
    /** Connection Complete, Advertising Report, Connection Update, Remote Features and Long Term Key Request. */
    private static final long ALWAYS = 0x1F;

    private LeEventMask() {}

    /**
     * The LE Set Event Mask command for this controller.
     *
     * @param resolving whether the controller resolves addresses, which only the enhanced connection event reports
     */
    public static Command of(ControllerInfo info, boolean resolving) {
        boolean extended = info.supports(LeFeature.EXTENDED_ADVERTISING);
        boolean phys = info.supports(LeFeature.LE_2M_PHY) || info.supports(LeFeature.LE_CODED_PHY);
        long mask = ALWAYS
                | bit(
                        Event.LE_REMOTE_CONNECTION_PARAMETER_REQUEST,
                        info.supports(LeFeature.CONNECTION_PARAMETERS_REQUEST))
                | bit(Event.LE_DATA_LENGTH_CHANGE, info.supports(LeFeature.DATA_PACKET_LENGTH_EXTENSION))
                | bit(Event.LE_PHY_UPDATE_COMPLETE, phys)
                | bit(Event.LE_ENHANCED_CONNECTION_COMPLETE_V1, extended || resolving)
                | bit(Event.LE_EXTENDED_ADVERTISING_REPORT, extended)
                | bit(Event.LE_ADVERTISING_SET_TERMINATED, extended);
        return Command.of(Opcode.LE_SET_EVENT_MASK, new ByteWriter().i64(mask).toArray());
    }

    private static long bit(int subevent, boolean wanted) {
        return wanted ? 1L << (subevent - 1) : 0;
    }
}
