package dev.airocbridge.gap.internal.advertising;

import dev.airocbridge.gap.internal.radio.LeCommands;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the controller has been told about one advertising set, and the commands that are still due. */
final class SetProgram {
    private final int number;
    private final Radio radio;
    /** The commands of each opcode that the controller has taken, in order: more than one for data in fragments. */
    private final Map<Integer, List<byte[]>> taken = new HashMap<>();

    private boolean exists;
    private volatile OptionalInt power = OptionalInt.empty();

    /** A command that is due, and whether the set must be off for it. */
    record Due(Step step, boolean needsPause) {}

    SetProgram(int number, Radio radio) {
        this.number = number;
        this.radio = radio;
    }

    /** The Selected_TX_Power in dBm, which only the extended command returns. Any thread. */
    OptionalInt power() {
        return power;
    }

    @Nullable
    Due next(LeCommands.AdvertisingSetup setup, Consumer<Throwable> failed) {
        LeCommands commands = radio.commands();
        Step step = step(List.of(commands.advertisingParameters(setup)), failed);
        if (step != null) {
            // New parameters are refused if the set's old data does not suit them, so the set is made anew.
            return new Due(Objects.requireNonNullElse(removal(), step), true);
        }
        step = step(commands.advertisingAddress(number, radio.address().current()), failed);
        if (step != null) {
            return new Due(step, true);
        }
        for (List<Command> data : List.of(commands.advertisingData(setup), commands.scanResponse(setup))) {
            step = step(data, failed);
            if (step != null) {
                return new Due(step, data.size() > 1);
            }
        }
        return null;
    }

    /** Frees the set's memory in the controller. The set must be off. */
    @Nullable
    Step removal() {
        return radio.commands()
                .removeSet(number)
                .filter(command -> exists)
                .map(command -> new Step(command, this::forget, failure -> forget()))
                .orElse(null);
    }

    void forget() {
        exists = false;
        taken.clear();
        power = OptionalInt.empty();
    }

    /** The first of these commands that is still due, or null. If the controller has other data, all are sent again. */
    private @Nullable Step step(List<Command> wanted, Consumer<Throwable> failed) {
        if (wanted.isEmpty()) {
            return null;
        }
        int opcode = wanted.get(0).opcode();
        List<byte[]> before = taken.getOrDefault(opcode, List.of());
        boolean continues = before.size() <= wanted.size()
                && IntStream.range(0, before.size())
                        .allMatch(
                                i -> Arrays.equals(before.get(i), wanted.get(i).parameters()));
        int next = continues ? before.size() : 0;
        if (next == wanted.size()) {
            return null;
        }
        return Step.reading(
                wanted.get(next),
                reply -> {
                    exists = true;
                    if (opcode == Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS.code()) {
                        power = OptionalInt.of((byte) reply.u8());
                    }
                    taken.put(
                            opcode,
                            wanted.subList(0, next + 1).stream()
                                    .map(Command::parameters)
                                    .toList());
                },
                failure -> {
                    taken.remove(opcode);
                    failed.accept(failure);
                });
    }
}
