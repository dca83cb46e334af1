package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.PeerWarning;
import dev.airocbridge.hci.spec.Address;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** The warnings of one link. Each is given once, and their number is bounded, so a peer cannot flood a log. */
public final class LinkWarnings {
    /** The most warnings for one link. One more then says that the rest are left out. */
    public static final int MAX_WARNINGS = 64;

    private final Address peer;
    private final List<PeerWarning> given = new CopyOnWriteArrayList<>();
    private Consumer<PeerWarning> listener = LinkWarnings::log;

    LinkWarnings(Address peer) {
        this.peer = peer;
    }

    /** Logs a warning, for when the application does not listen. */
    public static void log(PeerWarning warning) {
        LoggerFactory.getLogger(PeerWarning.class).warn("{}", warning);
    }

    /** Sends later warnings to this listener in place of the log. Stack thread. */
    public void sendTo(Consumer<PeerWarning> newListener) {
        listener = newListener;
    }

    /** Gives the warning, unless this link has had it already. Stack thread. */
    public void add(String message) {
        PeerWarning warning = new PeerWarning(peer, message);
        if (given.size() > MAX_WARNINGS || given.contains(warning)) {
            return;
        }
        if (given.size() == MAX_WARNINGS) {
            warning = new PeerWarning(peer, "further warnings about this connection are left out");
        }
        given.add(warning);
        listener.accept(warning);
    }

    /** The warnings so far, oldest first. Any thread. */
    public List<PeerWarning> all() {
        return List.copyOf(given);
    }
}
