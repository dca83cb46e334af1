/** ATT as an application meets it: bearers, statuses, and the senders and values that allocate nothing. */
package dev.airocbridge.att;
