package dev.airocbridge.gatt.client;

import dev.airocbridge.uuid.Uuid;
import java.util.List;
import java.util.Optional;

/**
 * The layout of a peer's database, without values. Immutable. A look-up gives the match with the lowest handle.
 *
 * @param hash the peer's Database Hash in hex, in the order that it was sent; empty if it has none
 * @param services primary and secondary, in the order of their handles
 */
public record RemoteDatabase(String hash, List<RemoteService> services) {
    public RemoteDatabase {
        services = List.copyOf(services);
    }

    public Optional<RemoteService> service(Uuid uuid) {
        return services.stream().filter(each -> each.uuid().equals(uuid)).findFirst();
    }

    /** The characteristics of every service. */
    public List<RemoteCharacteristic> characteristics() {
        return services.stream()
                .flatMap(each -> each.characteristics().stream())
                .toList();
    }

    public Optional<RemoteCharacteristic> characteristic(Uuid uuid) {
        return characteristics().stream()
                .filter(each -> each.uuid().equals(uuid))
                .findFirst();
    }

    public Optional<RemoteCharacteristic> characteristic(Uuid service, Uuid uuid) {
        return characteristics().stream()
                .filter(each -> each.service().equals(service) && each.uuid().equals(uuid))
                .findFirst();
    }
}
