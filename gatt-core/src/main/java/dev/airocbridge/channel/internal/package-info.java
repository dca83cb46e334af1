/**
 * Joins an application's channels to L2CAP: the PSMs that are listened on, security, and the queue of unread SDUs.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.channel.internal;

import org.jspecify.annotations.NullMarked;
