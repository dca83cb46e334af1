package dev.airocbridge.gap.internal.advertising;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.internal.radio.LeCommands;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How many advertising sets a controller has, and how much data each holds. The controller is asked only when a set
 * needs the answer.
 */
final class SetLimits {
    private static final int UNKNOWN = Integer.MAX_VALUE;

    private int sets = UNKNOWN;
    private int dataSize = UNKNOWN;

    /** The command that reads a limit which this advertising needs, or null if the limits are known. */
    @Nullable
    Step next(Advertising advertising, Consumer<Throwable> failed) {
        if (advertising.set() > 0 && sets == UNKNOWN) {
            return Step.reading(
                    Command.of(Opcode.LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS), in -> sets = in.u8(), failed);
        }
        if (size(advertising) > AdvertisingData.LEGACY_SIZE && dataSize == UNKNOWN) {
            return Step.reading(
                    Command.of(Opcode.LE_READ_MAXIMUM_ADVERTISING_DATA_LENGTH), in -> dataSize = in.u16(), failed);
        }
        return null;
    }

    /** Why the controller cannot advertise this, as far as is known. */
    Optional<String> obstacleTo(Advertising advertising, LeCommands commands) {
        if (advertising.set() >= sets) {
            return Optional.of("the chip has " + sets + " advertising sets, numbered from 0, so it has no set "
                    + advertising.set());
        }
        if (size(advertising) > dataSize) {
            return Optional.of("the chip advertises at most " + dataSize + " bytes in a set, not " + size(advertising));
        }
        return commands.obstacleTo(advertising);
    }

    void forget() {
        sets = UNKNOWN;
        dataSize = UNKNOWN;
    }

    private static int size(Advertising advertising) {
        return Math.max(
                advertising.advertisement().size(), advertising.scanResponse().size());
    }
}
