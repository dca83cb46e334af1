/** Bluetooth UUIDs and their names. */
package dev.airocbridge.uuid;
