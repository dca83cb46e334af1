/** Describing our own database. Start with {@link dev.airocbridge.gatt.db.GattDatabase#of}. */
package dev.airocbridge.gatt.db;
