package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.LocalVersion;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Asks a controller what it can do, and unmasks its events. It goes by feature bits, never by version. Blocks. */
final class Capabilities {
    /** The default events, and Encryption Key Refresh Complete, the Secure Simple Pairing events and LE Meta. */
    private static final long EVENT_MASK = 0x24BF_9FFF_FFFF_FFFFL;

    private static final int SMALLEST_ACL_SIZE = 27;

    private record Info(
            LocalVersion version,
            Address address,
            long lmpFeatures,
            long leFeatures,
            BigInteger supportedCommands,
            AclBuffers dedicatedLeBuffers,
            AclBuffers bredrBuffers)
            implements ControllerInfo {}

    private Capabilities() {}

    static ControllerInfo read(HciEngine engine, LocalVersion version, Address address) {
        BigInteger commands = readIfKnown(engine, Opcode.READ_LOCAL_SUPPORTED_COMMANDS)
                .map(in -> new BigInteger(1, Bytes.reversed(in.rest())))
                .orElse(BigInteger.ZERO);
        long features = read(engine, Opcode.READ_LOCAL_SUPPORTED_FEATURES).i64();
        ControllerInfo basic = new Info(version, address, features, 0, commands, AclBuffers.NONE, AclBuffers.NONE);
        long leFeatures = 0;
        AclBuffers le = AclBuffers.NONE;
        if (basic.supportsLe()) {
            leFeatures = read(engine, Opcode.LE_READ_LOCAL_SUPPORTED_FEATURES).i64();
            ByteReader in = read(engine, Opcode.LE_READ_BUFFER_SIZE);
            le = new AclBuffers(in.u16(), in.u8());
        }
        AclBuffers bredr = AclBuffers.NONE;
        if (basic.supportsBredr() || le.isEmpty()) {
            bredr = readIfKnown(engine, Opcode.READ_BUFFER_SIZE)
                    .map(in -> new AclBuffers(in.u16(), in.skip(1).u16()))
                    .orElse(AclBuffers.NONE);
        }
        return new Info(version, address, features, leFeatures, commands, le, bredr);
    }

    static void prepare(HciEngine engine, ControllerInfo info) {
        AclBuffers buffers = info.leBuffers();
        if (buffers.isEmpty() || buffers.size() < SMALLEST_ACL_SIZE) {
            throw new ControllerException(
                    ControllerException.Kind.UNSUPPORTED,
                    engine.name() + " reports " + buffers.count() + " ACL buffers of " + buffers.size()
                            + " bytes, too little to carry data. Its firmware may be missing or damaged.");
        }
        engine.acl().configure(info.dedicatedLeBuffers(), info.bredrBuffers());
        for (Command command : unmasking(info)) {
            Reply reply = engine.send(command).await();
            if (command.opcode() != Opcode.WRITE_LE_HOST_SUPPORT.code()) {
                reply.check();
            }
        }
    }

    /** The commands that unmask events and enable LE. They must be sent again after each Reset. */
    static List<Command> unmasking(ControllerInfo info) {
        List<Command> commands = new ArrayList<>();
        commands.add(mask(Opcode.SET_EVENT_MASK, EVENT_MASK));
        if (info.supportsLe()) {
            if (info.supportsBredr() && info.supports(Opcode.WRITE_LE_HOST_SUPPORT)) {
                commands.add(Command.of(Opcode.WRITE_LE_HOST_SUPPORT, (byte) 1, (byte) 0));
            }
            commands.add(LeEventMask.of(info, false));
        }
        return commands;
    }

    private static Command mask(Opcode opcode, long mask) {
        return Command.of(opcode, new ByteWriter().i64(mask).toArray());
    }

    private static ByteReader read(HciEngine engine, Opcode opcode) {
        return new ByteReader(engine.execute(Command.of(opcode)).await().returnParameters());
    }

    private static Optional<ByteReader> readIfKnown(HciEngine engine, Opcode opcode) {
        Reply reply = engine.send(Command.of(opcode)).await();
        return reply.isSuccess() ? Optional.of(new ByteReader(reply.returnParameters())) : Optional.empty();
    }
}
