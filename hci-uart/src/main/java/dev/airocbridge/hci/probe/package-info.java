/** Finding out what is on a port, with {@link dev.airocbridge.hci.probe.Probe#run}. */
package dev.airocbridge.hci.probe;
