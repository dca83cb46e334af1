package dev.airocbridge.hci.time.internal;

import dev.airocbridge.hci.time.Registration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Application callbacks for one kind of event. Any thread may add or remove; the loop fires. */
public final class Listeners<T> {
    private final EventLoop loop;
    private final List<Consumer<T>> listeners = new CopyOnWriteArrayList<>();

    public Listeners(EventLoop loop) {
        this.loop = loop;
    }

    public Registration add(Consumer<? super T> listener) {
        Consumer<T> entry = listener::accept; // a distinct object, as one listener may be added twice
        listeners.add(entry);
        return () -> listeners.remove(entry);
    }

    public boolean isEmpty() {
        return listeners.isEmpty();
    }

    public void fire(T event) {
        for (Consumer<T> listener : listeners) {
            loop.guard(() -> listener.accept(event));
        }
    }
}
