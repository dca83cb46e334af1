/**
 * Ways to a controller: serial ports, TCP, or a {@link dev.airocbridge.hci.port.Port} of your own.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.port;

import org.jspecify.annotations.NullMarked;
