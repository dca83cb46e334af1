package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds a host to the legacy commands or to the extended ones, whichever it used first: Core Vol 4, Part E, 3.1.1. */
public final class CommandKinds {
    private final CommandTable table;
    private final boolean hasExtended;
    private @Nullable Op first;
    private boolean firstWasExtended;

    public CommandKinds(CommandTable table, boolean hasExtended) {
        this.table = table;
        this.hasExtended = hasExtended;
    }

    void legacy(Op op, Consumer<Call> handler) {
        on(op, false, handler);
    }

    void extended(Op op, Consumer<Call> handler) {
        if (hasExtended) {
            on(op, true, handler);
        }
    }

    private void on(Op op, boolean extended, Consumer<Call> handler) {
        table.on(op, call -> {
            if (first == null) {
                first = op;
                firstWasExtended = extended;
            } else if (extended != firstWasExtended) {
                throw Refusal.forbidden("legacy and extended commands are mixed: no Reset has followed " + first);
            }
            handler.accept(call);
        });
    }
}
