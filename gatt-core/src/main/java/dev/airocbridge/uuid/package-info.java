/** Bluetooth UUIDs and their names. */
@NullMarked
package dev.airocbridge.uuid;

import org.jspecify.annotations.NullMarked;
