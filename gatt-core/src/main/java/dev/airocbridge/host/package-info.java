/** A host and its connections. Start with {@link dev.airocbridge.host.BleHost#open}. */
package dev.airocbridge.host;
