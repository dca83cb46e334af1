/**
 * The GATT server: answers each client's ATT requests from the database, checks permissions, and keeps its
 * subscriptions.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gatt.server.internal;

import org.jspecify.annotations.NullMarked;
