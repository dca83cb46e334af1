/** Describing our own database. Start with {@link dev.airocbridge.gatt.db.GattDatabase#of}. */
@NullMarked
package dev.airocbridge.gatt.db;

import org.jspecify.annotations.NullMarked;
