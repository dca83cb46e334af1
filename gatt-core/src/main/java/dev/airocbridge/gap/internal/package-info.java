/**
 * Connecting and paging, the table of open links, and the entry to the packages below this one. It turns what the
 * application wants into HCI commands, and HCI events into links.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gap.internal;

import org.jspecify.annotations.NullMarked;
