/**
 * Using a peer's database, through {@link dev.airocbridge.gatt.client.GattClient}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.gatt.client;

import org.jspecify.annotations.NullMarked;
