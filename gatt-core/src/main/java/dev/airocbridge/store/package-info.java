/**
 * What the bond file and the GATT cache share: replacing a file atomically, and reading JSON fields with checks.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.store;

import org.jspecify.annotations.NullMarked;
