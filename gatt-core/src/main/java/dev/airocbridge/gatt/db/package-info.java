/**
 * Describing the database that this host serves. Start with {@link dev.airocbridge.gatt.db.GattDatabase#of}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.gatt.db;

import org.jspecify.annotations.NullMarked;
