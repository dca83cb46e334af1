/** The names of what is counted. */
package dev.airocbridge.hci.metrics;
