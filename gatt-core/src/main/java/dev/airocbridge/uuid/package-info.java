/**
 * Bluetooth UUIDs and their names.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.uuid;

import org.jspecify.annotations.NullMarked;
