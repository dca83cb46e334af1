package dev.airocbridge.hci.time;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The unfinished views of one long-lived {@link Pending}. A program that polls {@code closed()} takes millions of them, so
 * an old view is held only weakly, unless a stage depends on it. Safe for any thread.
 */
final class Views<T extends @Nullable Object> {
    /**
     * How many of the newest views are held strongly. That gives the caller time to pass one to a combinator that we
     * cannot observe.
     */
    private static final int RECENT = 256;

    private final Queue<Pending<T>> recent = new ArrayDeque<>();
    private final List<Pending<T>> withDependents = new ArrayList<>();
    private final Set<Pending<T>> idle = Collections.newSetFromMap(new WeakHashMap<>());
    private boolean taken;

    /** Adds a view. Returns false if the result has ended already. */
    synchronized boolean add(Pending<T> view) {
        if (taken) {
            return false;
        }
        recent.add(view);
        if (recent.size() > RECENT) {
            Pending<T> old = recent.remove();
            if (old.getNumberOfDependents() > 0) {
                hold(old);
            } else if (!old.isDone()) {
                idle.add(old);
            }
        }
        return true;
    }

    /** Notes that a stage is being added to the view. */
    synchronized void keep(Pending<T> view) {
        if (idle.remove(view)) {
            hold(view);
        }
    }

    private void hold(Pending<T> view) {
        withDependents.removeIf(Pending::isDone);
        withDependents.add(view);
    }

    synchronized List<Pending<T>> takeAll() {
        taken = true;
        List<Pending<T>> all = new ArrayList<>(withDependents);
        all.addAll(idle);
        all.addAll(recent);
        withDependents.clear();
        idle.clear();
        recent.clear();
        return all;
    }
}
