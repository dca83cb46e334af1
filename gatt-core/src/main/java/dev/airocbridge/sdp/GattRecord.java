package dev.airocbridge.sdp;

import dev.airocbridge.uuid.Uuid;

/**
 * What SDP tells of one primary service that a device offers over BR/EDR, Core Vol 3, Part G, 9. Immutable.
 *
 * @param service the service's UUID
 * @param startHandle the handle of its declaration
 * @param endHandle the handle of its last attribute
 */
public record GattRecord(Uuid service, int startHandle, int endHandle) {}
