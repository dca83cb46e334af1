package dev.airocbridge.bench;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks each central for the PHY and data length of a {@link StreamLink}. If a central drops the link because of a
 * request, that request is not made of it again. Not thread-safe.
 */
final class LinkRequests {
    /**
     * The reasons with which a link layer procedure fails: an unsupported feature, bad parameters, an unspecified error,
     * no response, a PDU that is not allowed, a passed instant, and both kinds of collision. Core Vol 1, Part F, 2.
     */
    private static final Set<Integer> PROCEDURE_FAILURES = Set.of(0x1A, 0x1E, 0x1F, 0x20, 0x22, 0x23, 0x24, 0x28, 0x2A);

    /** A link loss is blamed on a request if it comes within this time of the request, or while that is unanswered. */
    private static final Duration SUSPECT_TIME = Duration.ofSeconds(10);

    private static final int MAX_REMEMBERED = 256;

    private enum Setting {
        PHY("PHY", "--phy", "In Java: StreamLink.phy."),
        DATA_LENGTH("data length", "--data-length", "In Java: StreamLink.dataLength.");

        final String label;
        final String option;
        final String inJava;

        Setting(String label, String option, String inJava) {
            this.label = label;
            this.option = option;
            this.inJava = inJava;
        }
    }

    private record Topic(Address central, Setting setting) {}

    private record Request(Topic topic, long nanoTime, Pending<?> answer) {}

    private final StreamLink wanted;
    private final Timebase time;
    private final Consumer<String> log;
    private final Set<Topic> avoided = new LinkedHashSet<>();
    private @Nullable Request latest;

    LinkRequests(StreamLink wanted, Timebase time, Consumer<String> log) {
        this.wanted = wanted;
        this.time = time;
        this.log = log;
    }

    /** The Data Length Update procedure has no instant, so it cannot collide with the central's own procedures. */
    void askForDataLength(Connection connection) {
        wanted.dataLength()
                .ifPresent(octets -> ask(connection, Setting.DATA_LENGTH, () -> connection.updateDataLength(octets)));
    }

    void askForPhy(Connection connection) {
        Phy phy = wanted.phy().orElse(null);
        Phy.Coding coding = wanted.coding().orElse(null);
        if (coding != null) {
            ask(connection, Setting.PHY, () -> connection.updatePhy(coding));
        } else if (phy != null && !connection.phy().equals(new PhyPair(phy, phy))) {
            ask(connection, Setting.PHY, () -> connection.updatePhy(phy));
        }
    }

    private void ask(Connection connection, Setting setting, Supplier<Pending<?>> request) {
        Topic topic = new Topic(connection.peerIdentity(), setting);
        if (avoided.contains(topic)) {
            log.accept("leaving the " + setting.label + " alone, since this central dropped a link over it");
        } else if (connection.isOpen()) {
            Pending<?> answer = request.get();
            latest = new Request(topic, time.nanoTime(), answer);
            answer.whenComplete((inForce, failure) -> {
                if (failure != null && connection.isOpen()) {
                    Throwable why = failure instanceof CompletionException ? failure.getCause() : failure;
                    log.accept("warning: the " + setting.label + " stays as it is, which may slow the stream: "
                            + Objects.requireNonNull(why).getMessage());
                }
            });
        }
    }

    void onDisconnected(Disconnection how) {
        Request request = latest;
        latest = null;
        if (request == null || !PROCEDURE_FAILURES.contains(how.reason().code())) {
            return;
        }
        boolean unanswered = request.answer()
                .handle((answer, failure) -> failure != null && !(failure instanceof HciException))
                .getNow(true);
        if (unanswered || time.nanoTime() - request.nanoTime() < SUSPECT_TIME.toNanos()) {
            avoided.add(request.topic());
            if (avoided.size() > MAX_REMEMBERED) {
                avoided.remove(avoided.iterator().next());
            }
            Setting setting = request.topic().setting();
            log.accept("warning: the link was lost after our request for the " + setting.label
                    + ", so this central is not asked again. With " + setting.option
                    + " keep, none is asked. " + setting.inJava);
        }
    }
}
