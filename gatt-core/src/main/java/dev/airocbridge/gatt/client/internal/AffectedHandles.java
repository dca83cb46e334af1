package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.gatt.client.HandleRange;
import java.util.BitSet;

/** The handles that a group of operations use. The scheduler asks it whether a later operation may overtake them. */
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

    /**
     * Whether the operation must wait for this group. Even reads of one attribute keep their order, as a read may
     * consume an item.
     */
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
