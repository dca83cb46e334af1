/** Using a peer's database, through {@link dev.airocbridge.gatt.client.GattClient}. */
@NullMarked
package dev.airocbridge.gatt.client;

import org.jspecify.annotations.NullMarked;
