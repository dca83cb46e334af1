/**
 * The chip's side of HCI: the command table, event masks, ACL buffers, and the record of the host's breaches of the
 * protocol.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.hci;

import org.jspecify.annotations.NullMarked;
