package dev.airocbridge.system.sim;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * Weighted actions, of which a run draws one at a time.
 *
 * @param <T> what they act on
 */
final class Menu<T> {
    private final List<Item<T>> tickets = new ArrayList<>();

    private record Item<T>(String name, Consumer<T> action) {}

    Menu<T> add(int weight, String name, Consumer<T> action) {
        tickets.addAll(Collections.nCopies(weight, new Item<>(name, action)));
        return this;
    }

    void draw(World world, T target) {
        Item<T> item = world.dice.oneOf(tickets);
        world.journal.note(target, item.name());
        item.action().accept(target);
    }

    List<String> names() {
        return tickets.stream().map(Item::name).distinct().toList();
    }
}
