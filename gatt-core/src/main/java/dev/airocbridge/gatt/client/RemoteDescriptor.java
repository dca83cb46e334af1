package dev.airocbridge.gatt.client;

import dev.airocbridge.uuid.Uuid;

/**
 * A descriptor of a peer's characteristic. Immutable.
 *
 * @param handle the handle to read and write
 * @param uuid its type
 */
public record RemoteDescriptor(int handle, Uuid uuid) {}
