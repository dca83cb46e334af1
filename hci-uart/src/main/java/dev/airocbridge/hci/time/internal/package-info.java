/**
 * Event loops, timers and waiting, each in two forms: on real threads, and on the virtual clock.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.hci.time.internal;

import org.jspecify.annotations.NullMarked;
