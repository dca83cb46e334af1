/**
 * The commands that use a peer's GATT database or serve one: {@code gatt}, {@code serve} and {@code db}.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.gatt;

import org.jspecify.annotations.NullMarked;
