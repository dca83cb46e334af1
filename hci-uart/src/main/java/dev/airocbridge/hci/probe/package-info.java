/**
 * Finding out what is on a port, with {@link dev.airocbridge.hci.probe.Probe#run}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.probe;

import org.jspecify.annotations.NullMarked;
