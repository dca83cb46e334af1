/**
 * Reading a firmware's database, with {@link dev.airocbridge.gatt.db.file.DatabaseFile}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.gatt.db.file;

import org.jspecify.annotations.NullMarked;
