package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.internal.codec.ParameterCodec;
import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The commands of Bluetooth 4.0, Core Vol 4, Part E, 7.8.5 to 7.8.12: one set of 31 bytes, on the 1M PHY. */
final class LegacyCommands implements LeCommands {
    static final LegacyCommands FOR_OLDER_CHIP =
            new LegacyCommands("the chip has no extended advertising", "Use one that has, such as a CYW20829.");
    static final LegacyCommands AFTER_RAW_COMMAND = new LegacyCommands(
            "the chip was sent a legacy command for advertising, scanning or connecting", "Reset it first.");

    private static final int ADV_IND = 0;
    private static final int ADV_SCAN_IND = 2;
    private static final int ADV_NONCONN_IND = 3;
    private static final int ADV_DIRECT_IND_LOW_DUTY = 4;

    private final String reason;
    private final String advice;

    private LegacyCommands(String reason, String advice) {
        this.reason = reason;
        this.advice = advice;
    }

    @Override
    public boolean isExtended() {
        return false;
    }

    @Override
    public Optional<String> obstacleTo(Advertising advertising) {
        if (advertising.isExtended()) {
            return needsExtended(
                    "send extended PDUs on the " + advertising.phy().label() + " PHY");
        } else if (advertising.set() != 0) {
            return needsExtended("advertise several sets");
        }
        return advertising.radioPower().isPresent() ? needsExtended("set its advertising power") : Optional.empty();
    }

    @Override
    public Optional<String> obstacleTo(Set<Phy> phys) {
        return phys.contains(Phy.LE_CODED) ? needsExtended("scan on the Coded PHY") : Optional.empty();
    }

    private Optional<String> needsExtended(String what) {
        return Optional.of(reason + ", so it cannot " + what + ". " + advice);
    }

    @Override
    public Command advertisingParameters(AdvertisingSetup setup) {
        int interval = TimeStep.SLOT.count(setup.advertising().interval());
        int type = switch (setup.advertising().mode()) {
            case CONNECTABLE -> setup.target() != null ? ADV_DIRECT_IND_LOW_DUTY : ADV_IND;
            case SCANNABLE -> ADV_SCAN_IND;
            case BROADCAST -> ADV_NONCONN_IND;
        };
        return Command.of(
                Opcode.LE_SET_ADVERTISING_PARAMETERS,
                new ByteWriter()
                        .u16(interval)
                        .u16(interval)
                        .u8(type)
                        .u8(setup.ownType())
                        .bytes(LeCommands.named(setup.target()))
                        .u8(setup.channels())
                        .u8(setup.filterPolicy())
                        .toArray());
    }

    @Override
    public List<Command> advertisingAddress(int set, Address own) {
        return List.of();
    }

    @Override
    public List<Command> advertisingData(AdvertisingSetup setup) {
        return padded(Opcode.LE_SET_ADVERTISING_DATA, setup.advertising().advertisement());
    }

    @Override
    public List<Command> scanResponse(AdvertisingSetup setup) {
        return padded(Opcode.LE_SET_SCAN_RESPONSE_DATA, setup.advertising().scanResponse());
    }

    private static List<Command> padded(Opcode opcode, AdvertisingData data) {
        ByteWriter out = new ByteWriter().u8(data.size()).bytes(data.toBytes());
        return List.of(Command.of(
                opcode, out.zeros(AdvertisingData.LEGACY_SIZE - data.size()).toArray()));
    }

    @Override
    public Command advertisingEnable(int set, boolean on) {
        return Command.of(Opcode.LE_SET_ADVERTISING_ENABLE, (byte) (on ? 1 : 0));
    }

    @Override
    public Optional<Command> removeSet(int set) {
        return Optional.empty();
    }

    @Override
    public Command scanParameters(ScanSetup setup) {
        return Command.of(
                Opcode.LE_SET_SCAN_PARAMETERS,
                new ByteWriter()
                        .u8(setup.active() ? 1 : 0)
                        .bytes(ParameterCodec.encode(setup.dutyCycle(), 1))
                        .u8(setup.ownType().code())
                        .u8(setup.filtered() ? 1 : 0)
                        .toArray());
    }

    @Override
    public Command scanEnable(boolean on) {
        return Command.of(Opcode.LE_SET_SCAN_ENABLE, (byte) (on ? 1 : 0), (byte) 0);
    }

    @Override
    public Command createConnection(@Nullable Address peer, Address.Type ownType, ConnectOptions options) {
        return Command.of(
                Opcode.LE_CREATE_CONNECTION,
                new ByteWriter()
                        .bytes(ParameterCodec.encode(options.dutyCycle(), 1))
                        .u8(peer == null ? 1 : 0)
                        .bytes(LeCommands.named(peer))
                        .u8(ownType.code())
                        .bytes(ParameterCodec.encodeForHci(options.parameters()))
                        .toArray());
    }
}
