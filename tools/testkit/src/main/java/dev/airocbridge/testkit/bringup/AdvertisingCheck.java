package dev.airocbridge.testkit.bringup;

import static dev.airocbridge.testkit.bringup.BoardChecks.ON_AIR;
import static dev.airocbridge.testkit.bringup.BoardChecks.execute;

import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Starts and stops each type of advertising, with the kind of commands that a host would use on this chip. */
final class AdvertisingCheck {
    /** 100 ms, which every version allows for every type. */
    private static final int INTERVAL = 160;

    private static final String ALL_TYPES = "connectable, scannable and broadcast advertising start and stop";
    private static final int ALL_CHANNELS = 7;

    /** So that no passing phone connects. */
    private static final int ACCEPT_LIST_ONLY = 3;

    /** The Advertising_Event_Properties of the three types in legacy PDUs, and of an extended broadcast. */
    private static final int[] LEGACY_PDUS = {0x13, 0x12, 0x10};

    private static final int EXTENDED_BROADCAST = 0;

    private AdvertisingCheck() {}

    static Finding run(Controller board) {
        return board.info().supports(LeFeature.EXTENDED_ADVERTISING) ? extended(board) : legacy(board);
    }

    /** The PHYs on which this chip can send and hear extended advertising. */
    static List<Phy> extendedPhys(ControllerInfo info) {
        return Stream.of(Phy.values())
                .filter(phy -> info.supports(LeFeature.EXTENDED_ADVERTISING))
                .filter(phy -> phy == Phy.LE_1M
                        || info.supports(phy == Phy.LE_2M ? LeFeature.LE_2M_PHY : LeFeature.LE_CODED_PHY))
                .toList();
    }

    private static Finding legacy(Controller board) {
        byte[] flags = Bytes.parseHex("03 02 01 06");
        byte[] name = Bytes.parseHex("07 06 09 61 69 72 6F 63");
        for (int type : new int[] {0, 2, 3}) {
            ByteWriter parameters =
                    new ByteWriter().u16(INTERVAL).u16(INTERVAL).u8(type).zeros(8);
            execute(
                    board,
                    Opcode.LE_SET_ADVERTISING_PARAMETERS,
                    parameters.u8(ALL_CHANNELS).u8(ACCEPT_LIST_ONLY).toArray());
            execute(board, Opcode.LE_SET_ADVERTISING_DATA, Arrays.copyOf(flags, 32));
            execute(board, Opcode.LE_SET_SCAN_RESPONSE_DATA, Arrays.copyOf(name, 32));
            execute(board, Opcode.LE_SET_ADVERTISING_ENABLE, (byte) 1);
            board.timebase().sleep(ON_AIR);
            execute(board, Opcode.LE_SET_ADVERTISING_ENABLE, (byte) 0);
        }
        return Finding.pass(ALL_TYPES);
    }

    private static Finding extended(Controller board) {
        int sets = execute(board, Opcode.LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS)
                .u8();
        int size =
                execute(board, Opcode.LE_READ_MAXIMUM_ADVERTISING_DATA_LENGTH).u16();
        for (int properties : LEGACY_PDUS) {
            trySet(board, properties, Phy.LE_1M);
        }
        List<Phy> phys = extendedPhys(board.info());
        phys.forEach(phy -> trySet(board, EXTENDED_BROADCAST, phy));
        String limits = sets + " sets of up to " + size + " bytes";
        boolean legal = sets > 0 && size >= AdvertisingData.LEGACY_SIZE && size <= AdvertisingData.MAX_SIZE;
        return Finding.of(
                ALL_TYPES + "; extended on " + labels(phys) + "; " + limits,
                legal ? List.of() : List.of("the chip claims " + limits + ", which no chip may"),
                List.of());
    }

    static String labels(List<Phy> phys) {
        return phys.stream().map(Phy::label).collect(Collectors.joining(", "));
    }

    /** Uses set 0, with the public address and the chip's own choice of power. */
    private static void trySet(Controller board, int properties, Phy phy) {
        ByteWriter parameters = new ByteWriter().u8(0).u16(properties);
        parameters
                .u16(INTERVAL)
                .u8(0)
                .u16(INTERVAL)
                .u8(0)
                .u8(ALL_CHANNELS)
                .zeros(8)
                .u8(ACCEPT_LIST_ONLY)
                .u8(0x7F);
        parameters
                .u8((phy == Phy.LE_2M ? Phy.LE_1M : phy).code())
                .u8(0)
                .u8(phy.code())
                .zeros(2);
        execute(board, Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS, parameters.toArray());
        execute(board, Opcode.LE_SET_EXTENDED_ADVERTISING_DATA, Bytes.parseHex("00 03 01 03 02 01 06"));
        execute(board, Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, Bytes.parseHex("01 01 00 00 00 00"));
        board.timebase().sleep(ON_AIR);
        execute(board, Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, Bytes.parseHex("00 00"));
        execute(board, Opcode.LE_REMOVE_ADVERTISING_SET, (byte) 0);
    }
}
