package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.gatt.client.HandleRange;
import java.util.BitSet;

/** What some operations touch, to tell whether another may pass them. */
final class AffectedHandles {
    private final BitSet touched = new BitSet();
    private final BitSet written = new BitSet();
    private final BitSet searched = new BitSet();
    private boolean prepares;
    private boolean commands;

    void add(Operation<?> operation, boolean usesPrepareQueue) {
        for (int handle : operation.handles) {
            touched.set(handle);
            if (operation.kind != Operation.Kind.READ) {
                written.set(handle);
            }
        }
        HandleRange range = operation.searched;
        if (range != null) {
            searched.set(range.start(), range.end() + 1);
        }
        prepares |= usesPrepareQueue;
        commands |= operation.kind == Operation.Kind.COMMAND;
    }

    /** Reads of one attribute keep their order too, as each may take the next item from it. */
    boolean blocks(Operation<?> operation, boolean usesPrepareQueue) {
        for (int handle : operation.handles) {
            if (touched.get(handle) || (operation.kind != Operation.Kind.READ && searched.get(handle))) {
                return true;
            }
        }
        HandleRange range = operation.searched;
        return (range != null && range.contains(written.nextSetBit(range.start())))
                || (prepares && usesPrepareQueue)
                || (commands && operation.kind == Operation.Kind.COMMAND);
    }
}
