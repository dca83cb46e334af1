package dev.airocbridge.gatt.client;

import dev.airocbridge.uuid.Uuid;

/**
 * A service as discovery reports it, without its contents. Immutable.
 *
 * @param uuid the service's type
 * @param range its handles; the first is the declaration's
 */
public record ServiceDeclaration(Uuid uuid, HandleRange range) {}
