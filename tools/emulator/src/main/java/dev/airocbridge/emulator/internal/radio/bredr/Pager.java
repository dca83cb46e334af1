package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes and accepts BR/EDR connections. There is no role switch: whoever pages is the central. */
public final class Pager {
    static final int ACL_LINK = 1;

    private static final int CONNECTION_REQUEST = 0x04;
    private static final int LIMITED_RESOURCES = 0x0D;
    private static final int UNACCEPTABLE_ADDRESS = 0x0F;

    private final Station station;
    private final Map<Address, Request> incoming = new HashMap<>();
    private @Nullable Request outgoing;

    /** One attempt, first while paging and then while the other host decides. */
    private final class Request {
        final Address from = station.publicAddress();
        final Address to;
        final Page page;
        final Alarm timeout = station.timeline.alarm(() -> fail(Status.ACCEPT_TIMEOUT, Status.ACCEPT_TIMEOUT));

        @Nullable
        Station target;

        Request(Address to) {
            this.to = to;
            this.page = new Page(station, to, this::paged);
        }

        private void paged(@Nullable Station other) {
            if (other == null) {
                fail(Status.PAGE_TIMEOUT, 0);
            } else if (station.links.to(to, ClassicLink.class) != null || station.pager.incoming.containsKey(to)) {
                fail(Status.CONNECTION_EXISTS, 0);
            } else if (!other.links.hasRoom()
                    || other.links.to(from, ClassicLink.class) != null
                    || other.pager.incoming.containsKey(from)) {
                fail(LIMITED_RESOURCES, 0);
            } else {
                ask(other);
            }
        }

        private void ask(Station other) {
            target = other;
            other.pager.incoming.put(from, this);
            timeout.after(other.classic.acceptTimeout * Advertiser.SLOT);
            if (other.classic.acceptsByItself) {
                accept(other);
            } else {
                ByteWriter event = new ByteWriter().bytes(from.toWire()).bytes(station.classic.deviceClass);
                other.host.event(CONNECTION_REQUEST, event.u8(ACL_LINK));
            }
        }

        void accept(Station other) {
            if (station.isStopped()) {
                fail(0, Status.CONNECTION_TIMEOUT);
            } else if (!station.links.hasRoom() || !other.links.hasRoom()) {
                fail(LIMITED_RESOURCES, LIMITED_RESOURCES);
            } else {
                end();
                ClassicLink.connect(station, from, other, to);
            }
        }

        void fail(int callersStatus, int targetsStatus) {
            end();
            ClassicLink.reportFailure(station, callersStatus, to);
            if (target != null) {
                ClassicLink.reportFailure(target, targetsStatus, from);
            }
        }

        private void end() {
            page.cancel();
            timeout.cancel();
            outgoing = null;
            if (target != null) {
                target.pager.incoming.remove(from);
            }
        }
    }

    public Pager(Station station) {
        this.station = station;
    }

    public void register(CommandTable table) {
        table.on(Op.CREATE_CONNECTION, this::create);
        table.on(Op.CREATE_CONNECTION_CANCEL, this::cancel);
        table.on(Op.ACCEPT_CONNECTION_REQUEST, call -> {
            Request request = named(call);
            call.flag("Role");
            call.answer();
            request.accept(station);
        });
        table.on(Op.REJECT_CONNECTION_REQUEST, call -> {
            Request request = named(call);
            int reason = call.u8("Reason", LIMITED_RESOURCES, UNACCEPTABLE_ADDRESS);
            call.answer();
            request.fail(reason, reason);
        });
    }

    private Request named(Call call) {
        Request request = incoming.get(call.address());
        if (request == null) {
            throw new Refusal(Status.UNKNOWN_CONNECTION, "that device has not asked to connect");
        }
        return request;
    }

    private void create(Call call) {
        Address peer = call.address();
        call.in().u16();
        call.u8("Page_Scan_Repetition_Mode", 0, 2);
        call.u8("the reserved parameter", 0, 0);
        call.in().u16();
        call.flag("Allow_Role_Switch");
        station.rfTests.requireIdle();
        Refusal.unless(station.links.to(peer, ClassicLink.class) == null, Status.CONNECTION_EXISTS);
        Refusal.unless(outgoing == null, Status.DISALLOWED);
        Refusal.unless(station.links.hasRoom(), Status.CONNECTION_LIMIT);
        outgoing = new Request(peer);
        outgoing.page.start();
    }

    private void cancel(Call call) {
        Address peer = call.address();
        Request request = outgoing;
        Refusal.unless(station.links.to(peer, ClassicLink.class) == null, Status.CONNECTION_EXISTS);
        if (request == null || !request.to.equals(peer)) {
            throw new Refusal(Status.UNKNOWN_CONNECTION, "that device is not being paged");
        }
        call.answer();
        request.fail(Status.UNKNOWN_CONNECTION, Status.REMOTE_USER_TERMINATED);
    }
}
