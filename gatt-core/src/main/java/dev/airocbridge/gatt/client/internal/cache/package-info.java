/**
 * Keeps peers' discovered databases, in memory or in JSON files, so that a later connection can skip discovery.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gatt.client.internal.cache;

import org.jspecify.annotations.NullMarked;
