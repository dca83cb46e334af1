package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.line.Outbound;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.util.ByteWriter;

/**
 * A crashed chip, which writes its registers and RAM as vendor events and then restarts. Each event is {@code 04 FF F4
 * 1B 03 length checksum type ...}, padded to its full size. Infineon documents none of this; see docs/monitor.md.
 */
final class CrashDump {
    private static final int INFORMATION = 0x01;
    private static final int REGISTERS = 0x02;
    private static final int RAM = 0x03;
    private static final int END = 0xFF;
    private static final int LONGEST_RECORD = 0xF0;
    private static final int RAM_PER_RECORD = LONGEST_RECORD - 8;

    /** The start and the end of each block that an evaluation board was seen to dump. */
    private static final int[][] BLOCKS = {{0x20_0000, 0x25_0000}, {0x27_0000, 0x28_0000}};

    private final Device device;
    private final Outbound line;
    private int block;
    private int address = BLOCKS[0][0];

    private CrashDump(Device device) {
        this.device = device;
        this.line = device.uart().outbound();
    }

    static void start(Device device, int pc, int lr, int sp) {
        device.hang();
        CrashDump dump = new CrashDump(device);
        dump.send(new ByteWriter().u8(INFORMATION).zeros(0x2B));
        dump.send(new ByteWriter()
                .u8(REGISTERS)
                .u8(10)
                .zeros(2)
                .i32(sp)
                .i32(pc)
                .i32(lr)
                .zeros(7 * 4));
        dump.sendRam();
    }

    /** Sends as much as the line takes, since the whole dump is more than it queues. */
    private void sendRam() {
        while (block < BLOCKS.length && !line.isCongested()) {
            int count = Math.min(RAM_PER_RECORD, BLOCKS[block][1] - address);
            send(new ByteWriter()
                    .u8(RAM)
                    .zeros(3)
                    .i32(address)
                    .bytes(device.storage().read(address, count)));
            address += count;
            if (address == BLOCKS[block][1] && ++block < BLOCKS.length) {
                address = BLOCKS[block][0];
            }
        }
        if (block < BLOCKS.length) {
            device.later(Timeline.MILLISECOND, this::sendRam);
        } else {
            send(new ByteWriter().u8(END));
            device.restartApplication();
        }
    }

    private void send(ByteWriter record) {
        byte[] bytes = record.toArray();
        int sum = 0;
        for (byte each : bytes) {
            sum += each;
        }
        ByteWriter event =
                new ByteWriter().u8(Framing.EVENT).u8(HostInterface.VENDOR).u8(4 + LONGEST_RECORD);
        event.u8(0x1B).u8(0x03).u8(bytes.length).u8(-sum).bytes(bytes).zeros(LONGEST_RECORD - bytes.length);
        line.send(event.toArray(), 0);
    }
}
