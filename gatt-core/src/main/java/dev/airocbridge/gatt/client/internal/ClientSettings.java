package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.db.ClientFeature;
import java.util.Set;

/**
 * What all of a host's GATT clients share.
 *
 * @param features what the first discovery announces
 * @param searchesIncludes whether a discovery searches for included services
 */
public record ClientSettings(GattCache cache, Set<ClientFeature> features, boolean searchesIncludes) {}
