package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.emulator.internal.radio.LinkEnd;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** BR/EDR discovery: inquiry, and asking a device for its name. */
public final class Inquirer {
    private static final int INQUIRY_COMPLETE = 0x01;
    private static final int INQUIRY_RESULT = 0x02;
    private static final int REMOTE_NAME_REQUEST_COMPLETE = 0x07;
    private static final int INQUIRY_RESULT_WITH_RSSI = 0x22;
    private static final int EXTENDED_INQUIRY_RESULT = 0x2F;
    private static final int TRAINS_PER_UNIT = 4;
    private static final long TRAIN = 320 * Timeline.MILLISECOND;

    private final Station station;
    private final Alarm train;
    private final Set<Address> found = new HashSet<>();
    private final Set<Address> beingNamed = new HashSet<>();
    private int accessCode;
    private int trainsLeft;
    private int mostResponses;

    public Inquirer(Station station) {
        this.station = station;
        this.train = station.alarm(this::listen);
    }

    public void register(CommandTable table) {
        table.on(Op.INQUIRY, this::inquire);
        table.on(Op.INQUIRY_CANCEL, call -> {
            Refusal.unless(train.isSet(), Status.DISALLOWED);
            train.cancel();
        });
        table.on(Op.REMOTE_NAME_REQUEST, this::requestName);
    }

    private void inquire(Call call) {
        station.rfTests.requireIdle();
        Refusal.unless(!train.isSet(), Status.DISALLOWED);
        accessCode = ClassicSettings.readAccessCode(call);
        trainsLeft = call.u8("Inquiry_Length", 1, 0x30) * TRAINS_PER_UNIT;
        int limit = call.in().u8();
        mostResponses = limit == 0 ? Integer.MAX_VALUE : limit;
        found.clear();
        train.after(TRAIN);
    }

    private void listen() {
        for (Station other : station.air.around(station)) {
            boolean answers = other.classic.isDiscoverable()
                    && (accessCode == ClassicSettings.GENERAL_INQUIRY || accessCode == other.classic.inquiryAccessCode)
                    && other.antenna.reaches(station.antenna);
            if (answers && found.size() < mostResponses && found.add(other.publicAddress())) {
                report(other);
            }
        }
        if (--trainsLeft == 0 || found.size() == mostResponses) {
            station.host.event(INQUIRY_COMPLETE, new ByteWriter().u8(Status.SUCCESS));
        } else {
            train.after(TRAIN);
        }
    }

    private void report(Station other) {
        int mode = station.classic.inquiryMode;
        byte[] response = other.classic.inquiryResponse;
        ByteWriter event =
                new ByteWriter().u8(1).bytes(other.publicAddress().toWire()).u8(1);
        event.zeros(mode == 0 ? 2 : 1).bytes(other.classic.deviceClass).u16(0);
        if (mode == 0) {
            station.host.event(INQUIRY_RESULT, event);
        } else if (mode == 1 || response[1] == 0) {
            station.host.event(INQUIRY_RESULT_WITH_RSSI, event.u8(Antenna.RSSI));
        } else {
            station.host.event(EXTENDED_INQUIRY_RESULT, event.u8(Antenna.RSSI).bytes(response, 1, 240));
        }
    }

    private void requestName(Call call) {
        Address peer = call.address();
        Refusal.unless(beingNamed.add(peer), Status.DISALLOWED);
        call.answer();
        LinkEnd end = station.links.to(peer, ClassicLink.class);
        if (end != null) {
            reportName(peer, end.peer().station);
        } else {
            new Page(station, peer, target -> reportName(peer, target)).start();
        }
    }

    private void reportName(Address peer, @Nullable Station target) {
        beingNamed.remove(peer);
        ByteWriter event = new ByteWriter().u8(target == null ? Status.PAGE_TIMEOUT : Status.SUCCESS);
        station.host.event(
                REMOTE_NAME_REQUEST_COMPLETE,
                event.bytes(peer.toWire()).bytes(target == null ? new byte[248] : target.classic.name));
    }
}
