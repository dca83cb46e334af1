package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.BufferPool;
import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A station's connection handles and ACL buffers, and the commands that work on either kind of link. */
public final class Links {
    private static final int FIRST_LE_HANDLE = 0x40;
    private static final int FIRST_CLASSIC_HANDLE = 0x0B;
    private static final int READ_REMOTE_VERSION_COMPLETE = 0x0C;
    private static final Set<Integer> DISCONNECT_REASONS = Set.of(0x05, 0x13, 0x14, 0x15, 0x1A, 0x29, 0x3B);

    /** How long a host may take to notice that a link has ended. */
    private static final long STALE_HANDLE_TIME = 5 * Timeline.SECOND;

    public final BufferPool classicPool;
    final BufferPool lePool;
    private final Station station;
    private final HostInterface host;
    private final List<LinkEnd> ends = new ArrayList<>();
    private final Map<Integer, Closure> closures = new HashMap<>();

    private record Closure(long time, long packetNumber) {}

    Links(Station station) {
        this.station = station;
        this.host = station.host;
        Capabilities chip = station.capabilities;
        classicPool = new BufferPool(host, chip.aclSize(), chip.aclCount());
        lePool = chip.leAclCount() == 0 ? classicPool : new BufferPool(host, chip.leAclSize(), chip.leAclCount());
    }

    void register(CommandTable table) {
        Capabilities chip = station.capabilities;
        table.on(
                Op.READ_BUFFER_SIZE,
                call -> call.out()
                        .u16(chip.aclSize())
                        .u8(64)
                        .u16(claimed(chip.aclCount()))
                        .u16(1));
        if (station.hasLe()) {
            table.on(
                    Op.LE_READ_BUFFER_SIZE,
                    call -> call.out()
                            .u16(chip.leAclCount() == 0 ? 0 : chip.leAclSize())
                            .u8(claimed(chip.leAclCount())));
        }
        table.on(Op.DISCONNECT, this::disconnect);
        table.on(Op.READ_REMOTE_VERSION, this::readRemoteVersion);
        // Emulated peers always answer pings, so the timeout never passes.
        table.on(Op.WRITE_AUTHENTICATED_PAYLOAD_TIMEOUT, call -> {
            named(call);
            call.u16("Authenticated_Payload_Timeout", 1, 0xFFFF);
        });
        table.on(Op.READ_RSSI, call -> {
            named(call);
            call.out().u8(Antenna.RSSI);
        });
    }

    private int claimed(int buffers) {
        if (!station.antenna.has(Defect.OVERSTATES_BUFFERS)) {
            return buffers;
        }
        host.excuseBreaches();
        return Math.min(0xFF, 2 * buffers);
    }

    List<LinkEnd> all() {
        return List.copyOf(ends);
    }

    public boolean hasRoom() {
        return ends.size() < station.capabilities.maxLinks();
    }

    public <T extends Link> @Nullable LinkEnd to(Address peer, Class<T> kind) {
        return ends.stream()
                .filter(end -> kind.isInstance(end.link) && end.peerAddress.equals(peer))
                .findFirst()
                .orElse(null);
    }

    int add(LinkEnd end) {
        int handle = freeHandle(end.link instanceof LeLink);
        ends.add(end);
        return handle;
    }

    /** The lowest free handle, so that a host soon meets an old number on a new link. */
    int freeHandle(boolean le) {
        int handle = le ? FIRST_LE_HANDLE : FIRST_CLASSIC_HANDLE;
        while (find(handle) != null || isQuarantined(handle)) {
            handle++;
        }
        return handle;
    }

    /**
     * Whether a freed handle must stay unused for now. On a noisy H5 line, a host may still be retransmitting frames
     * for the old link.
     */
    private boolean isQuarantined(int handle) {
        Closure closure = closures.get(handle);
        return closure != null
                && host.mayRepeatOldFrames()
                && station.timeline.now() - closure.time < STALE_HANDLE_TIME;
    }

    void remove(LinkEnd end) {
        ends.remove(end);
        closures.put(end.handle, new Closure(station.timeline.now(), host.lastSent()));
    }

    /** Reads a handle from the command, and returns its link. */
    public LinkEnd named(Call call) {
        return named(call.handle(), Status.UNKNOWN_CONNECTION);
    }

    /** Like {@link #named}, for the commands that answer a free LE handle with Invalid Parameters. */
    public LinkEnd namedOrInvalid(Call call) {
        int handle = call.handle();
        boolean ofLe = handle >= FIRST_LE_HANDLE && handle < FIRST_LE_HANDLE + station.capabilities.maxLinks();
        return named(handle, ofLe ? Status.INVALID_PARAMETERS : Status.UNKNOWN_CONNECTION);
    }

    private LinkEnd named(int handle, int statusIfFree) {
        LinkEnd end = find(handle);
        if (end == null || !host.hasSeen(end.announcement)) { // the host then means an earlier link
            throw new Refusal(statusIfFree, "no such link");
        }
        return end;
    }

    void acl(byte[] packet, int length) {
        int header = Bytes.u16(packet, 1);
        int handle = header & 0x0FFF;
        int boundary = header >> 12 & 3;
        LinkEnd end = find(handle);
        if (end == null || !host.hasSeen(end.announcement)) {
            checkStale(handle);
        } else if (header >> 14 != 0 || boundary == 3 || (boundary == 2 && end.link instanceof LeLink)) {
            host.breach(String.format(Locale.ROOT, "ACL flags 0x%X are not allowed on this link", header >> 12));
        } else if (end.pool.take(length - 5)) {
            end.enqueue(boundary != 1, Arrays.copyOfRange(packet, 5, length));
        }
    }

    private void checkStale(int handle) {
        Closure closure = closures.get(handle);
        if (closure == null
                || (host.hasSeen(closure.packetNumber) && station.timeline.now() - closure.time > STALE_HANDLE_TIME)) {
            host.breach(String.format(Locale.ROOT, "ACL data for handle 0x%04X, which is not connected", handle));
        }
    }

    private @Nullable LinkEnd find(int handle) {
        for (int i = 0; i < ends.size(); i++) {
            if (ends.get(i).handle == handle) {
                return ends.get(i);
            }
        }
        return null;
    }

    private void disconnect(Call call) {
        LinkEnd end = namedOrInvalid(call);
        int reason = call.in().u8();
        Refusal.invalidUnless(DISCONNECT_REASONS.contains(reason), "a host may not give reason " + reason);
        Refusal.unless(!end.leaving, Status.REPEATED_ATTEMPTS);
        call.answer();
        end.link.terminate(end, reason);
    }

    private void readRemoteVersion(Call call) {
        LinkEnd end = named(call);
        Capabilities peer = end.peer().station.capabilities;
        call.answer();
        end.link.procedures.simple(
                1,
                () -> end.event(
                        READ_REMOTE_VERSION_COMPLETE,
                        end.report(Status.SUCCESS)
                                .u8(peer.version())
                                .u16(peer.manufacturer())
                                .u16(peer.subversion())));
    }
}
