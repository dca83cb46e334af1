/**
 * Small helpers that every module uses: little-endian bytes, argument checks and printable text.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.hci.util;

import org.jspecify.annotations.NullMarked;
