/**
 * The encoding of AIROC vendor commands and their replies, the plan of a flash download, and the WICED HCI protocol
 * that applications on a chip speak.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.hci.airoc.internal;

import org.jspecify.annotations.NullMarked;
