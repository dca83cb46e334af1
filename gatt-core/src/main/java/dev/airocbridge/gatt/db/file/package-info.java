/** Reading a firmware's database, with {@link dev.airocbridge.gatt.db.file.DatabaseFile}. */
package dev.airocbridge.gatt.db.file;
