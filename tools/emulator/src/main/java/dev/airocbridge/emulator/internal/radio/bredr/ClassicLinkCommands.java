package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.function.Function;

/** The commands that name a BR/EDR connection, by its handle or by the peer's address. */
public final class ClassicLinkCommands {
    private static final int REMOTE_FEATURES_COMPLETE = 0x0B;
    private static final int CLOCK_OFFSET_COMPLETE = 0x1C;
    private static final int PACKET_TYPE_CHANGED = 0x1D;
    private static final int REMOTE_EXTENDED_FEATURES_COMPLETE = 0x23;
    private static final int HIGHEST_PASSKEY = 999_999;

    private final Station station;
    private final CommandTable table;

    private interface Handler {
        void run(Call call, ClassicLink link, LinkEnd end);
    }

    public ClassicLinkCommands(Station station, CommandTable table) {
        this.station = station;
        this.table = table;
    }

    public void register() {
        onHandle(
                Op.READ_REMOTE_SUPPORTED_FEATURES,
                (call, link, end) ->
                        report(end, REMOTE_FEATURES_COMPLETE, end.report(0).i64(features(end, 0))));
        onHandle(Op.READ_REMOTE_EXTENDED_FEATURES, (call, link, end) -> {
            int page = call.in().u8();
            ByteWriter event = end.report(0).u8(page).u8(ClassicSettings.LAST_PAGE);
            report(end, REMOTE_EXTENDED_FEATURES_COMPLETE, event.i64(features(end, page)));
        });
        onHandle(
                Op.READ_CLOCK_OFFSET,
                (call, link, end) ->
                        report(end, CLOCK_OFFSET_COMPLETE, end.report(0).u16(0)));
        onHandle(
                Op.CHANGE_CONNECTION_PACKET_TYPE,
                (call, link, end) -> report(
                        end, PACKET_TYPE_CHANGED, end.report(0).u16(call.in().u16())));
        onHandle(Op.AUTHENTICATION_REQUESTED, (call, link, end) -> link.authentication.request(end));
        onHandle(
                Op.SET_CONNECTION_ENCRYPTION,
                (call, link, end) -> link.authentication.setEncryption(end, call.flag("Encryption_Enable")));
        onHandle(
                Op.READ_ENCRYPTION_KEY_SIZE,
                station.links::namedOrInvalid,
                (call, link, end) -> call.out().u8(link.authentication.keySize()));
        registerReplies();
    }

    private void registerReplies() {
        onAddress(
                Op.LINK_KEY_REQUEST_REPLY,
                (call, link, end) -> link.authentication.linkKey(end, call.in().bytes(16)));
        onAddress(Op.LINK_KEY_REQUEST_NEGATIVE_REPLY, (call, link, end) -> link.authentication.linkKey(end, null));
        onAddress(
                Op.IO_CAPABILITY_REQUEST_REPLY,
                (call, link, end) -> link.authentication.pairing().capabilities(end, SimplePairing.Io.read(call)));
        onAddress(
                Op.IO_CAPABILITY_REQUEST_NEGATIVE_REPLY,
                (call, link, end) -> link.authentication.pairing().decline(end, call.u8("Reason", 1, 0xFF)));
        onAddress(
                Op.USER_CONFIRMATION_REQUEST_REPLY,
                (call, link, end) -> link.authentication.pairing().confirm(end, true));
        onAddress(
                Op.USER_CONFIRMATION_REQUEST_NEGATIVE_REPLY,
                (call, link, end) -> link.authentication.pairing().confirm(end, false));
        onAddress(Op.USER_PASSKEY_REQUEST_REPLY, (call, link, end) -> {
            int passkey = call.in().i32();
            Refusal.invalidUnless(passkey >= 0 && passkey <= HIGHEST_PASSKEY, "a passkey has six decimal digits");
            link.authentication.pairing().enter(end, passkey);
        });
        onAddress(
                Op.USER_PASSKEY_REQUEST_NEGATIVE_REPLY,
                (call, link, end) -> link.authentication.pairing().enter(end, SimplePairing.NO_PASSKEY));
    }

    private static long features(LinkEnd end, int page) {
        return end.peer().station.classic.features(page);
    }

    /** Sends the event two connection events later, even while a pairing waits for its user. */
    private static void report(LinkEnd end, int code, ByteWriter event) {
        end.station.alarm(() -> end.event(code, event)).at(end.link.afterEvents(2));
    }

    private void onHandle(Op op, Handler handler) {
        onHandle(op, station.links::named, handler);
    }

    private void onHandle(Op op, Function<Call, LinkEnd> lookUp, Handler handler) {
        table.on(op, call -> {
            LinkEnd end = lookUp.apply(call);
            if (!(end.link instanceof ClassicLink link)) {
                throw Refusal.invalid("the handle is that of an LE link");
            }
            handler.run(call, link, end);
        });
    }

    private void onAddress(Op op, Handler handler) {
        table.on(op, call -> {
            LinkEnd end = station.links.to(call.address(), ClassicLink.class);
            if (end == null) {
                throw new Refusal(Status.UNKNOWN_CONNECTION, "no such link");
            }
            handler.run(call, (ClassicLink) end.link, end);
        });
    }
}
