package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.internal.codec.ParameterCodec;
import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The commands of Bluetooth 5.0, Core Vol 4, Part E, 7.8.52 to 7.8.66. They can also send legacy PDUs. */
final class ExtendedCommands implements LeCommands {
    private static final int CONNECTABLE = 0x01;
    private static final int SCANNABLE = 0x02;
    private static final int DIRECTED = 0x04;
    private static final int LEGACY_PDUS = 0x10;
    private static final int INCLUDE_TX_POWER = 0x40;
    private static final int NO_POWER_PREFERENCE = 0x7F;

    private static final int FRAGMENT_SIZE = 251;
    private static final int FIRST_FRAGMENT = 1;
    private static final int LAST_FRAGMENT = 2;
    private static final int FEWEST_PACKETS = 1;

    private final Set<Phy> supported = EnumSet.of(Phy.LE_1M);

    ExtendedCommands(ControllerInfo info) {
        if (info.supports(LeFeature.LE_2M_PHY)) {
            supported.add(Phy.LE_2M);
        }
        if (info.supports(LeFeature.LE_CODED_PHY)) {
            supported.add(Phy.LE_CODED);
        }
    }

    @Override
    public boolean isExtended() {
        return true;
    }

    @Override
    public Optional<String> obstacleTo(Advertising advertising) {
        return obstacleTo(Set.of(advertising.phy()));
    }

    @Override
    public Optional<String> obstacleTo(Set<Phy> phys) {
        return phys.stream()
                .filter(phy -> !supported.contains(phy))
                .findFirst()
                .map(phy -> "the chip has no " + phy.label() + " PHY. Use the 1M PHY, or a chip that has it.");
    }

    @Override
    public Command advertisingParameters(AdvertisingSetup setup) {
        Advertising advertising = setup.advertising();
        int interval = TimeStep.SLOT.count(advertising.interval());
        Phy primary = advertising.phy() == Phy.LE_CODED ? Phy.LE_CODED : Phy.LE_1M;
        return Command.of(
                Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS,
                new ByteWriter()
                        .u8(advertising.set())
                        .u16(properties(setup))
                        .u16(interval)
                        .u8(interval >> 16)
                        .u16(interval)
                        .u8(interval >> 16)
                        .u8(setup.channels())
                        .u8(setup.ownType())
                        .bytes(LeCommands.named(setup.target()))
                        .u8(setup.filterPolicy())
                        .u8(advertising.radioPower().orElse(NO_POWER_PREFERENCE))
                        .u8(primary.code())
                        .u8(0) // no event may skip its data
                        .u8(advertising.phy().code())
                        .u8(advertising.set()) // the SID that scanners see
                        .u8(0) // no event for each scan request
                        .toArray());
    }

    private static int properties(AdvertisingSetup setup) {
        boolean extended = setup.advertising().isExtended();
        int answers = switch (setup.advertising().mode()) {
            case CONNECTABLE -> CONNECTABLE | (setup.target() != null ? DIRECTED : extended ? 0 : SCANNABLE);
            case SCANNABLE -> SCANNABLE;
            case BROADCAST -> 0;
        };
        return answers | (extended ? INCLUDE_TX_POWER : LEGACY_PDUS);
    }

    @Override
    public List<Command> advertisingAddress(int set, Address own) {
        byte[] parameters = new ByteWriter().u8(set).bytes(own.toWire()).toArray();
        return own.type() == Address.Type.RANDOM
                ? List.of(Command.of(Opcode.LE_SET_ADVERTISING_SET_RANDOM_ADDRESS, parameters))
                : List.of();
    }

    /** The commands for the data; none if the PDUs carry no data, since the extended command is then refused. */
    @Override
    public List<Command> advertisingData(AdvertisingSetup setup) {
        Advertising advertising = setup.advertising();
        return (properties(setup) & (advertising.isExtended() ? SCANNABLE : DIRECTED)) != 0
                ? List.of()
                : fragments(Opcode.LE_SET_EXTENDED_ADVERTISING_DATA, advertising.set(), advertising.advertisement());
    }

    @Override
    public List<Command> scanResponse(AdvertisingSetup setup) {
        Advertising advertising = setup.advertising();
        return (properties(setup) & SCANNABLE) == 0
                ? List.of()
                : fragments(Opcode.LE_SET_EXTENDED_SCAN_RESPONSE_DATA, advertising.set(), advertising.scanResponse());
    }

    private static List<Command> fragments(Opcode opcode, int set, AdvertisingData data) {
        byte[] bytes = data.toBytes();
        List<Command> commands = new ArrayList<>();
        for (int at = 0; at == 0 || at < bytes.length; at += FRAGMENT_SIZE) {
            int length = Math.min(FRAGMENT_SIZE, bytes.length - at);
            int operation = (at == 0 ? FIRST_FRAGMENT : 0) | (at + length == bytes.length ? LAST_FRAGMENT : 0);
            ByteWriter out = new ByteWriter().u8(set).u8(operation).u8(FEWEST_PACKETS);
            commands.add(
                    Command.of(opcode, out.u8(length).bytes(bytes, at, length).toArray()));
        }
        return commands;
    }

    /** Enables or disables one set, with no limit on the time or the number of events. */
    @Override
    public Command advertisingEnable(int set, boolean on) {
        return Command.of(
                Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE,
                new ByteWriter().u8(on ? 1 : 0).u8(1).u8(set).zeros(3).toArray());
    }

    @Override
    public Optional<Command> removeSet(int set) {
        return Optional.of(Command.of(Opcode.LE_REMOVE_ADVERTISING_SET, (byte) set));
    }

    @Override
    public Command scanParameters(ScanSetup setup) {
        ByteWriter out = new ByteWriter()
                .u8(setup.ownType().code())
                .u8(setup.filtered() ? 1 : 0)
                .u8(mask(setup.phys()));
        for (int each = 0; each < setup.phys().size(); each++) {
            out.u8(setup.active() ? 1 : 0)
                    .bytes(ParameterCodec.encode(setup.dutyCycle(), setup.phys().size()));
        }
        return Command.of(Opcode.LE_SET_EXTENDED_SCAN_PARAMETERS, out.toArray());
    }

    /** Enables or disables scanning, with no duplicate filter and no time limit. */
    @Override
    public Command scanEnable(boolean on) {
        return Command.of(
                Opcode.LE_SET_EXTENDED_SCAN_ENABLE,
                new ByteWriter().u8(on ? 1 : 0).zeros(5).toArray());
    }

    /** Initiates on every PHY that the controller has, so that an address is all that a caller needs to know. */
    @Override
    public Command createConnection(@Nullable Address peer, Address.Type ownType, ConnectOptions options) {
        ByteWriter out = new ByteWriter()
                .u8(peer == null ? 1 : 0)
                .u8(ownType.code())
                .bytes(LeCommands.named(peer))
                .u8(mask(supported));
        for (int each = 0; each < supported.size(); each++) {
            out.bytes(ParameterCodec.encode(options.dutyCycle(), supported.contains(Phy.LE_CODED) ? 2 : 1))
                    .bytes(ParameterCodec.encodeForHci(options.parameters()));
        }
        return Command.of(Opcode.LE_EXTENDED_CREATE_CONNECTION, out.toArray());
    }

    private static int mask(Set<Phy> phys) {
        return phys.stream().mapToInt(phy -> 1 << (phy.code() - 1)).sum();
    }
}
