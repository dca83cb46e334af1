/**
 * Counters that are cheap enough for the data path, and their registration with Micrometer.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.hci.metrics.internal;

import org.jspecify.annotations.NullMarked;
