package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.server.CachingState;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.internal.link.LinkSecurity.Signature;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;

/**
 * Write Command and Signed Write Command, Core Vol 3, Part F, 3.4.5.3 and 3.4.5.4. Neither is ever answered, so a
 * refusal is counted. A signed one waits until its counter is on disk, and what follows it waits in turn.
 */
final class Commands {
    private static final int WRITE_CMD = AttOpcode.WRITE_CMD.code();
    private static final int SIGNED_WRITE_CMD = AttOpcode.SIGNED_WRITE_CMD.code();
    private static final int MAX_HELD = 4096;

    private record Held(Pending<?> ready, Runnable work) {}

    private final ServerSession client;
    private final Queue<Held> held = new ArrayDeque<>();

    Commands(ServerSession client) {
        this.client = client;
    }

    void onCommand(Bearer bearer, byte[] bytes, int offset, int length) {
        int opcode = Bytes.u8(bytes, offset);
        if (length < Bearer.HEADER_SIZE || length > bearer.mtu() || held.size() >= MAX_HELD) {
            refuse();
        } else if (opcode == WRITE_CMD && held.isEmpty()) {
            write(bearer, AttOpcode.WRITE_CMD, bytes, offset, length);
        } else if (opcode == WRITE_CMD) {
            holdPlain(bearer, Arrays.copyOfRange(bytes, offset, offset + length));
        } else if (opcode == SIGNED_WRITE_CMD
                && bearer.takesSignedWrites()
                && length >= Bearer.HEADER_SIZE + Bearer.SIGNATURE_SIZE) {
            holdSigned(bearer, Arrays.copyOfRange(bytes, offset, offset + length));
        } else {
            refuse();
        }
    }

    /**
     * Queues a Write Command behind a signed one. Its permission is checked on arrival too, or a command sent in clear
     * could profit from later encryption.
     */
    private void holdPlain(Bearer bearer, byte[] pdu) {
        if (client.checkPermission(Bytes.u16(pdu, 1), AttOpcode.WRITE_CMD).isSuccess()) {
            afterEarlier(() -> write(bearer, AttOpcode.WRITE_CMD, pdu, 0, pdu.length));
        } else {
            refuse();
        }
    }

    /**
     * Queues a Signed Write Command. The signature is verified even if the write will be refused, which uses up its
     * counter and so prevents a replay.
     */
    private void holdSigned(Bearer bearer, byte[] pdu) {
        Pending<Signature> verdict = client.security.verify(pdu);
        held.add(new Held(verdict, () -> {
            if (verdict.isCompletedExceptionally() || verdict.join() == Signature.INVALID) {
                refuse();
            } else {
                write(bearer, AttOpcode.SIGNED_WRITE_CMD, pdu, 0, pdu.length - Bearer.SIGNATURE_SIZE);
            }
        }));
        verdict.whenComplete((signature, failure) -> release());
    }

    /** Runs the work once every earlier command has taken effect, which is usually at once. */
    void afterEarlier(Runnable work) {
        if (held.isEmpty()) {
            work.run();
        } else {
            held.add(new Held(client.loop.completed(true), work));
        }
    }

    private void release() {
        while (!held.isEmpty() && held.element().ready().isDone()) {
            client.loop.guard(held.remove().work());
        }
    }

    private void write(Bearer bearer, AttOpcode opcode, byte[] bytes, int offset, int length) {
        GattDatabase view = client.view();
        Attribute attribute = view.attributeAt(Bytes.u16(bytes, offset + 1));
        int at = offset + Bearer.HEADER_SIZE;
        int size = length - Bearer.HEADER_SIZE;
        if (attribute == null
                || client.caching.state() != CachingState.CHANGE_AWARE
                || !isPermitted(view, attribute, opcode)
                || !client.values.check(attribute, bytes, at, size).isSuccess()) {
            refuse();
            return;
        }
        Pending<Void> written = client.values.write(bearer, opcode, attribute, bytes, at, size);
        if (!written.isDone() || written.isCompletedExceptionally()) {
            written.whenComplete((accepted, failure) -> {
                if (failure != null) {
                    refuse();
                }
            });
        }
    }

    private boolean isPermitted(GattDatabase view, Attribute attribute, AttOpcode opcode) {
        GattStatus status = client.permissions.check(view, attribute, opcode);
        client.permissions.reportRefusal(attribute, opcode, status);
        return status.isSuccess();
    }

    private void refuse() {
        client.bearers.settings().counters().increment(AttMetric.COMMANDS_REFUSED);
    }
}
