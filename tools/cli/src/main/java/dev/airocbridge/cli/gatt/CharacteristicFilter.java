package dev.airocbridge.cli.gatt;

import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Picks a peer's characteristics by value handle, UUID and service. What is null matches all. */
public record CharacteristicFilter(
        @Nullable Integer handle,
        @Nullable Uuid uuid,
        @Nullable Uuid service) {
    public List<RemoteCharacteristic> matches(RemoteDatabase database) {
        return database.characteristics().stream()
                .filter(each -> handle == null || each.valueHandle() == handle)
                .filter(each -> uuid == null || each.uuid().equals(uuid))
                .filter(each -> service == null || each.service().equals(service))
                .toList();
    }

    /** Throws unless exactly one matches. */
    public RemoteCharacteristic single(RemoteDatabase database) {
        List<RemoteCharacteristic> found = matches(database);
        if (found.size() == 1) {
            return found.get(0);
        }
        String wanted = uuid != null
                ? UuidNames.describe(uuid) + (service == null ? "" : " in a service " + UuidNames.describe(service))
                : "with its value at " + GattText.hex16(handle == null ? 0 : handle);
        if (found.isEmpty()) {
            throw new BluetoothException(
                    "the peer has no characteristic " + wanted + ". 'airoc gatt dump' lists what it has.");
        }
        throw new BluetoothException("the peer has " + found.size() + " characteristics " + wanted
                + ". Choose one with --handle: "
                + found.stream().map(each -> GattText.hex16(each.valueHandle())).collect(Collectors.joining(", ")));
    }
}
