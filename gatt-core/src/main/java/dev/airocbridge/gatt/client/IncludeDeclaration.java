package dev.airocbridge.gatt.client;

import dev.airocbridge.uuid.Uuid;

/**
 * One service's reference to another. Immutable.
 *
 * @param handle the declaration's own handle
 * @param uuid the included service
 * @param range the included service's handles
 */
public record IncludeDeclaration(int handle, Uuid uuid, HandleRange range) {}
