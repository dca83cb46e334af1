package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.hci.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** The faults that have been set on commands. Of those for one opcode, the oldest that strikes wins. */
public final class CommandFaults {
    private final SplittableRandom random;
    private final List<Rule> rules = new ArrayList<>();
    private boolean missNext;
    private boolean hung;
    private boolean hearsReset;

    private static final class Rule {
        final int opcode;
        final double share;
        final Consumer<byte[]> effect;
        int runsBeforeFault;
        int times;

        Rule(int opcode, int runsBeforeFault, int times, double share, Consumer<byte[]> effect) {
            this.opcode = opcode;
            this.runsBeforeFault = runsBeforeFault;
            this.times = times;
            this.share = share;
            this.effect = effect;
        }
    }

    CommandFaults(SplittableRandom random) {
        this.random = random;
    }

    public void add(int opcode, int runsBeforeFault, int times, double share, Consumer<byte[]> effect) {
        rules.add(new Rule(opcode, runsBeforeFault, times, share, effect));
    }

    public void clear() {
        rules.clear();
        endHang();
    }

    public void hang(boolean untilReset) {
        hung = true;
        hearsReset = untilReset;
    }

    void endHang() {
        hung = false;
    }

    void missNext() {
        missNext = true;
    }

    /** Applies any fault of this command. Returns false if the command is to run as usual. */
    boolean applyFault(int opcode, byte[] parameters) {
        if (hung && !(hearsReset && opcode == Op.RESET.opcode())) {
            return true;
        }
        endHang();
        if (missNext) {
            missNext = false;
            return true;
        }
        for (Rule rule : rules) {
            if (rule.opcode != opcode || rule.times == 0) {
                continue;
            }
            if (rule.runsBeforeFault > 0) {
                rule.runsBeforeFault--;
            } else if (random.nextDouble() < rule.share) {
                rule.times--;
                rule.effect.accept(parameters);
                return true;
            }
        }
        return false;
    }
}
