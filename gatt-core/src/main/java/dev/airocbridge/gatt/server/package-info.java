/**
 * Serving a database: {@link dev.airocbridge.gatt.server.ServedDatabase} for all clients, and
 * {@link dev.airocbridge.gatt.server.GattServer} for each.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.gatt.server;

import org.jspecify.annotations.NullMarked;
