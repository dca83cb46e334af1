package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;

/** The commands that name an LE connection. */
final class LeLinkCommands {
    private static final int UNACCEPTABLE_PARAMETERS = 0x3B;
    private static final int PREFER_S2 = 1;

    private final Station station;
    private final CommandTable table;

    private interface Handler {
        void run(Call call, LeLink link, LinkEnd end);
    }

    LeLinkCommands(Station station, CommandTable table) {
        this.station = station;
        this.table = table;
    }

    void register() {
        on(Op.LE_CONNECTION_UPDATE, (call, link, end) -> link.update(end, Timing.read(call)));
        on(
                Op.LE_REMOTE_CONNECTION_PARAMETER_REQUEST_REPLY,
                (call, link, end) -> link.answerRequest(end, Timing.read(call), Status.SUCCESS));
        on(
                Op.LE_REMOTE_CONNECTION_PARAMETER_REQUEST_NEGATIVE_REPLY,
                (call, link, end) -> link.answerRequest(end, null, call.u8("Reason", 1, UNACCEPTABLE_PARAMETERS)));
        on(
                Op.LE_SET_DATA_LENGTH,
                (call, link, end) -> link.setLength(end, DataLength.read(call, station.capabilities)));
        on(Op.LE_READ_REMOTE_FEATURES, (call, link, end) -> link.readRemoteFeatures(end));
        on(Op.LE_READ_CHANNEL_MAP, (call, link, end) -> call.out().bytes(link.central.station.le.channelMap));
        on(
                Op.LE_ENABLE_ENCRYPTION,
                (call, link, end) -> link.encryption.start(
                        end, call.in().bytes(10), call.in().bytes(16)));
        onKeyReply(
                Op.LE_LONG_TERM_KEY_REQUEST_REPLY,
                (call, link, end) -> link.encryption.answer(end, call.in().bytes(16)));
        onKeyReply(Op.LE_LONG_TERM_KEY_REQUEST_NEGATIVE_REPLY, (call, link, end) -> link.encryption.answer(end, null));
        if (station.capabilities.phyMask() != Phy.MASK_1M) {
            on(Op.LE_READ_PHY, (call, link, end) -> link.writePhys(end, call.out()));
            table.on(Op.LE_SET_PHY, this::setPhy);
        }
    }

    private void on(Op op, Handler handler) {
        table.on(op, call -> run(call, handler));
    }

    private void run(Call call, Handler handler) {
        LinkEnd end = station.links.named(call);
        if (!(end.link instanceof LeLink link)) {
            throw Refusal.invalid("the handle is that of a BR/EDR link");
        }
        handler.run(call, link, end);
    }

    /** Registers a reply to LE Long Term Key Request. For an unknown handle, the chip answers with handle 0. */
    private void onKeyReply(Op op, Handler handler) {
        table.on(op, call -> {
            call.omitEcho();
            run(call, handler);
        });
    }

    /** The chip always accepts LE Set PHY, and gives a refusal as the event that ends the update. */
    private void setPhy(Call call) {
        call.answer();
        try {
            run(call, this::startPhyUpdate);
        } catch (Refusal noLink) {
            LeLink.reportPhyFailure(station, call.judge(noLink), 0);
        }
    }

    private void startPhyUpdate(Call call, LeLink link, LinkEnd end) {
        try {
            PhyChoice choice = PhyChoice.read(call, station.capabilities.phyMask());
            link.setPhy(end, choice, call.u16("PHY_Options", 0, 2) == PREFER_S2 ? Phy.CODED_S2 : Phy.CODED_S8);
        } catch (Refusal refusal) {
            LeLink.reportPhyFailure(station, call.judge(refusal), end.handle);
        }
    }
}
