/** Using a peer's database, through {@link dev.airocbridge.gatt.client.GattClient}. */
package dev.airocbridge.gatt.client;
