/** ATT as an application meets it: bearers, statuses, and the senders and values that allocate nothing. */
@NullMarked
package dev.airocbridge.att;

import org.jspecify.annotations.NullMarked;
