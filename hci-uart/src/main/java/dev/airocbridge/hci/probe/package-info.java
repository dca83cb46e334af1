/** Finding out what is on a port, with {@link dev.airocbridge.hci.probe.Probe#run}. */
@NullMarked
package dev.airocbridge.hci.probe;

import org.jspecify.annotations.NullMarked;
