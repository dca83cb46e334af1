/**
 * The ports underneath: loading jSerialComm, describing the serial ports that it lists, and the TCP connection.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.hci.port.internal;

import org.jspecify.annotations.NullMarked;
