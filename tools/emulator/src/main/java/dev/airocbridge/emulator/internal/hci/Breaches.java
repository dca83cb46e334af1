package dev.airocbridge.emulator.internal.hci;

import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/** What a host has done against the rules of HCI. Only the first hundred are kept. */
public final class Breaches {
    private static final int MOST = 100;

    private final String board;
    private final List<String> recorded = new ArrayList<>();

    public Breaches(String board) {
        this.board = board;
    }

    public void add(String what) {
        if (recorded.size() < MOST) {
            recorded.add(what);
            LoggerFactory.getLogger(Breaches.class).warn("{}: the host broke a rule of HCI: {}", board, what);
        }
    }

    public List<String> list() {
        return List.copyOf(recorded);
    }

    public List<String> take() {
        List<String> taken = list();
        recorded.clear();
        return taken;
    }
}
