package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.gap.internal.radio.LeCommands;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Puts the private address back into a scan result. A controller that has resolved one reports only the identity, so it
 * is sent LE Read Peer Resolvable Address: Core Vol 4, Part E, 7.8.42.
 */
final class AirAddresses {
    private final Hci hci;
    private final Consumer<Sighting> listener;
    /** The latest result of each advertiser whose address is being asked for. */
    private final Map<RecentAdvertisers.Key, Sighting> waiting = new HashMap<>();

    AirAddresses(Hci hci, Consumer<Sighting> listener) {
        this.hci = hci;
        this.listener = listener;
    }

    void restore(Sighting result) {
        RecentAdvertisers.Key key = new RecentAdvertisers.Key(result.address(), result.set());
        if (waiting.put(key, result) == null) {
            hci.execute(Command.of(Opcode.LE_READ_PEER_RESOLVABLE_ADDRESS, LeCommands.named(result.address())))
                    .map(reply ->
                            Address.fromWire(new ByteReader(reply.returnParameters()).bytes(6), Address.Type.RANDOM))
                    .whenComplete((onAir, failure) -> {
                        Sighting latest = Objects.requireNonNull(waiting.remove(key));
                        listener.accept(failure == null && onAir.isResolvablePrivate() ? latest.at(onAir) : latest);
                    });
        }
    }
}
