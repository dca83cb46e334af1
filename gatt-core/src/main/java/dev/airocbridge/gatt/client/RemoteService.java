package dev.airocbridge.gatt.client;

import dev.airocbridge.uuid.Uuid;
import java.util.List;
import java.util.Optional;

/**
 * A peer's service, with all that it holds. Immutable.
 *
 * @param uuid the service's type
 * @param primary false for a secondary service
 * @param range its handles; the first is its declaration's
 * @param includes its references to other services
 * @param characteristics in the order of their handles
 */
public record RemoteService(
        Uuid uuid,
        boolean primary,
        HandleRange range,
        List<IncludeDeclaration> includes,
        List<RemoteCharacteristic> characteristics) {
    public RemoteService {
        includes = List.copyOf(includes);
        characteristics = List.copyOf(characteristics);
    }

    /** The first characteristic of that type. */
    public Optional<RemoteCharacteristic> characteristic(Uuid type) {
        return characteristics.stream().filter(each -> each.uuid().equals(type)).findFirst();
    }
}
