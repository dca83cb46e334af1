/**
 * ATT bearers, plain and enhanced: their transactions and MTU exchange, and the queues that pack and send values
 * without allocating.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.att.internal;

import org.jspecify.annotations.NullMarked;
