package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.PduText;
import dev.airocbridge.att.internal.ServerHandler;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gives each request exactly one answer, Core Vol 3, Part F, 3.4. Errors are checked in this order: an unknown or
 * malformed PDU, a stale cache, the handle, the permission, the link's security, authorization, then the value.
 */
final class Dispatcher implements ServerHandler {
    private static final int COMMAND_FLAG = 0x40;

    private final ServerSession client;
    private final Commands commands;
    private final Discovery discovery;
    private final Reads reads;
    private final Writes writes;

    Dispatcher(ServerSession client) {
        this.client = client;
        commands = new Commands(client);
        discovery = new Discovery(client);
        reads = new Reads(client);
        writes = new Writes(client);
    }

    @Override
    public void onPdu(Bearer bearer, byte[] bytes, int offset, int length) {
        if ((bytes[offset] & COMMAND_FLAG) != 0) {
            commands.onCommand(bearer, bytes, offset, length);
        } else {
            byte[] pdu = Arrays.copyOfRange(bytes, offset, offset + length);
            client.caching.afterOldValues(() -> onRequest(bearer, pdu));
        }
    }

    /** Exchange MTU also counts as the "next request" that makes a client change-aware, Part G, 2.5.2.1. */
    @Override
    public void onExchangeMtu(Runnable answer) {
        commands.afterEarlier(() -> {
            client.caching.admits(false);
            answer.run();
        });
    }

    private void onRequest(Bearer bearer, byte[] pdu) {
        commands.afterEarlier(() -> {
            Pending<byte[]> answer;
            try {
                answer = answer(bearer, pdu);
            } catch (RuntimeException e) {
                answer = client.loop.failed(e);
            }
            answer.whenComplete((parameters, failure) -> respond(bearer, Bytes.u8(pdu, 0), parameters, failure));
        });
    }

    private void respond(Bearer bearer, int request, byte @Nullable [] parameters, @Nullable Throwable failure) {
        Throwable cause = failure == null ? null : EventLoop.unwrap(failure);
        if (parameters != null) {
            bearer.respond(new ByteWriter().u8(request + 1).bytes(parameters).toArray());
        } else if (cause instanceof GattException refusal) {
            bearer.respondError(request, refusal.handle(), refusal.status());
        } else if (cause != null) {
            bearer.respondError(request, 0, GattStatus.UNLIKELY_ERROR);
            // outside the stage, which would swallow a test's assertion error
            client.loop.execute(() -> client.loop.callbackFailed(cause));
        }
    }

    /** The response without its opcode. */
    private Pending<byte[]> answer(Bearer bearer, byte[] pdu) {
        AttOpcode opcode = AttOpcode.of(Bytes.u8(pdu, 0)).orElseThrow(Dispatcher::notSupported);
        if (pdu.length > bearer.mtu() || !isWellFormed(opcode, pdu)) {
            client.bearers.reportBreach("the peer's " + PduText.name(opcode.code()) + " of " + pdu.length
                    + " bytes is malformed, or longer than the MTU; it is refused");
            throw new GattException(GattStatus.INVALID_PDU);
        }
        if (!client.caching.admits(dependsOnHandles(opcode, pdu))) {
            throw new GattException(GattStatus.DATABASE_OUT_OF_SYNC, Bytes.u16(pdu, 1));
        }
        ByteReader in = new ByteReader(pdu).skip(1);
        return switch (opcode) {
            case FIND_INFORMATION_REQ -> client.loop.completed(discovery.findInformation(bearer, in));
            case FIND_BY_TYPE_VALUE_REQ -> discovery.findByTypeValue(bearer, in);
            case READ_BY_GROUP_TYPE_REQ -> client.loop.completed(discovery.readByGroupType(bearer, in));
            case READ_BY_TYPE_REQ -> discovery.readByType(bearer, in);
            case READ_REQ -> reads.read(bearer, opcode, in.u16(), 0);
            case READ_BLOB_REQ -> reads.read(bearer, opcode, in.u16(), in.u16());
            case READ_MULTIPLE_REQ, READ_MULTIPLE_VARIABLE_REQ -> reads.readMultiple(bearer, opcode, in);
            case WRITE_REQ -> writes.write(bearer, in.u16(), in.rest());
            case PREPARE_WRITE_REQ -> client.loop.completed(writes.prepare(in.u16(), in.u16(), in.rest()));
            case EXECUTE_WRITE_REQ -> writes.execute(bearer, in.u8() == 1);
            default -> throw notSupported();
        };
    }

    private static GattException notSupported() {
        return new GattException(GattStatus.REQUEST_NOT_SUPPORTED);
    }

    private static boolean isWellFormed(AttOpcode opcode, byte[] pdu) {
        int size = pdu.length;
        return switch (opcode) {
            case FIND_INFORMATION_REQ, READ_BLOB_REQ -> size == 5;
            case FIND_BY_TYPE_VALUE_REQ -> size >= 7;
            case READ_BY_TYPE_REQ, READ_BY_GROUP_TYPE_REQ -> size == 7 || size == 21;
            case READ_REQ -> size == 3;
            case READ_MULTIPLE_REQ, READ_MULTIPLE_VARIABLE_REQ -> size >= 5 && size % 2 == 1;
            case WRITE_REQ -> size >= 3;
            case PREPARE_WRITE_REQ -> size >= 5;
            case EXECUTE_WRITE_REQ -> size == 2 && Bytes.u8(pdu, 1) <= 1;
            default -> throw notSupported();
        };
    }

    /** Whether a stale cache could have misled the client, Part G, 2.5.2.1. Discovery and the hash always pass. */
    private boolean dependsOnHandles(AttOpcode opcode, byte[] pdu) {
        return switch (opcode) {
            case READ_REQ -> {
                Attribute attribute = client.view().attributeAt(Bytes.u16(pdu, 1));
                yield attribute == null || !attribute.type().equals(GattUuids.DATABASE_HASH);
            }
            case READ_BY_TYPE_REQ -> {
                Uuid type = Uuid.fromWire(Arrays.copyOfRange(pdu, 5, pdu.length));
                boolean everywhere = Bytes.u16(pdu, 1) == 0x0001 && Bytes.u16(pdu, 3) == 0xFFFF;
                yield !everywhere && !type.equals(GattUuids.INCLUDE) && !type.equals(GattUuids.CHARACTERISTIC);
            }
            case READ_BLOB_REQ, READ_MULTIPLE_REQ, READ_MULTIPLE_VARIABLE_REQ, WRITE_REQ, PREPARE_WRITE_REQ -> true;
            default -> false;
        };
    }
}
