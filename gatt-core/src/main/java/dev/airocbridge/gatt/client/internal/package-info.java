/**
 * The GATT client: discovery, reads, writes and subscriptions, and the scheduler that gives each operation a bearer.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gatt.client.internal;

import org.jspecify.annotations.NullMarked;
