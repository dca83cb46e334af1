/** The benchmark's service and values, for a peer or a test of your own. */
package dev.airocbridge.bench;
