/**
 * ATT as an application meets it: bearers, statuses, and the senders and values that allocate nothing.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.att;

import org.jspecify.annotations.NullMarked;
