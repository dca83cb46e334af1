package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.Arrays;

/** The write procedures, Core Vol 3, Part G, 4.9, and what we may have left in the peer's prepare queue. */
final class Writes {
    private static final int PREPARE_HEADER = 5;
    private static final int CANCEL = 0;
    private static final int EXECUTE = 1;

    private final LinkSecurity security;

    /**
     * Whether the peer's prepare queue may hold our parts. It outlives an enhanced bearer that closes in mid-write, and
     * the next write must not apply those parts.
     */
    private boolean queueInUse;

    Writes(LinkSecurity security) {
        this.security = security;
    }

    static byte[] checkedCopy(int offset, byte[] value) {
        Require.inRange("an offset", offset, 0, AttBearer.MAX_VALUE_LENGTH);
        Require.inRange("a value's length", value.length, 0, AttBearer.MAX_VALUE_LENGTH - offset);
        return value.clone();
    }

    static Pending<Void> request(BearerLease lease, int handle, byte[] value) {
        return lease.request(BearerLease.pdu(AttOpcode.WRITE_REQ).u16(handle).bytes(value))
                .map(response -> null);
    }

    Pending<Void> write(BearerLease lease, int offset, byte[] value) {
        if (offset == 0 && value.length <= lease.bearer.maxValueLength()) {
            return request(lease, lease.handle(), value);
        }
        return orCancel(
                lease,
                cancel(lease).then(empty -> prepare(lease, offset, value)).then(queued -> execute(lease)));
    }

    /** Queues the value in parts. */
    Pending<Void> prepare(BearerLease lease, int offset, byte[] value) {
        int length = Math.min(value.length, lease.mtu() - PREPARE_HEADER);
        ByteWriter request = BearerLease.pdu(AttOpcode.PREPARE_WRITE_REQ)
                .u16(lease.handle())
                .u16(offset)
                .bytes(value, 0, length);
        queueInUse = true;
        return lease.request(request).then(response -> {
            byte[] echo = response.rest();
            lease.expect(
                    Arrays.equals(echo, 0, echo.length, request.toArray(), 1, request.size()),
                    lease.handle(),
                    "the peer's echo of a prepared write differs from what was sent, so nothing was written");
            return length == value.length
                    ? Steps.done(lease.loop)
                    : prepare(lease, offset + length, Arrays.copyOfRange(value, length, value.length));
        });
    }

    Pending<Void> execute(BearerLease lease) {
        Pending<Void> executed = lease.request(
                        BearerLease.pdu(AttOpcode.EXECUTE_WRITE_REQ).u8(EXECUTE))
                .then(response -> emptied(lease));
        return Steps.recover(lease.loop, executed, failure -> {
            queueInUse &= !Steps.failedWith(failure, Steps::isRefusal); // a refusal empties it too
            return lease.loop.failed(failure);
        });
    }

    /** Empties the queue if anything may be in it, even for an operation that was abandoned. */
    Pending<Void> cancel(BearerLease lease) {
        if (!queueInUse) {
            return Steps.done(lease.loop);
        }
        Pending<byte[]> answer = lease.bearer.request(
                BearerLease.pdu(AttOpcode.EXECUTE_WRITE_REQ).u8(CANCEL).toArray());
        return Steps.orElse(lease.loop, answer, Steps::isRefusal, new byte[0]).then(response -> emptied(lease));
    }

    private Pending<Void> emptied(BearerLease lease) {
        queueInUse = false;
        return Steps.done(lease.loop);
    }

    /** If the work fails, empties the queue and then reports the work's failure. */
    Pending<Void> orCancel(BearerLease lease, Pending<Void> work) {
        return Steps.recover(lease.loop, work, failure -> {
            Pending<Void> result = lease.loop.newPending();
            cancel(lease).whenComplete((done, ignored) -> result.completeExceptionally(failure));
            return result;
        });
    }

    Pending<Void> command(BearerLease lease, AuthRequirement auth, byte[] value) {
        boolean signed = !lease.bearer.isEnhanced() && security.shouldSign(auth);
        int most = lease.mtu() - AttBearer.HEADER_SIZE - (signed ? LinkSecurity.SIGNATURE_LENGTH : 0);
        if (value.length > most) {
            throw new GattException(
                    GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH,
                    lease.handle(),
                    "at MTU " + lease.mtu() + (signed ? " a signed" : " a") + " write command holds " + most
                            + " bytes, not " + value.length);
        }
        byte[] pdu = BearerLease.pdu(signed ? AttOpcode.SIGNED_WRITE_CMD : AttOpcode.WRITE_CMD)
                .u16(lease.handle())
                .bytes(value)
                .toArray();
        Pending<byte[]> ready = signed ? security.sign(pdu) : lease.secure().map(secured -> pdu);
        return ready.then(whole -> {
            Pending<Void> transmitted = lease.isAbandoned() ? Steps.done(lease.loop) : lease.bearer.command(whole);
            lease.release();
            return transmitted;
        });
    }
}
