/**
 * The H4 and H5 (Three-wire) UART transports, which turn bytes into HCI packets and back. They do no I/O themselves.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.hci.transport;

import org.jspecify.annotations.NullMarked;
