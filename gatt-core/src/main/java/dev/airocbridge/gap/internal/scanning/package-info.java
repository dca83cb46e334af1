/**
 * Scanning: one scan for any number of listeners, and the way from advertising reports to their results.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gap.internal.scanning;

import org.jspecify.annotations.NullMarked;
