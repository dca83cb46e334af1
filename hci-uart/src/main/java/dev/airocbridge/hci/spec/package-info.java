/** Commands, events, addresses and codes, by the names of the Core Specification. */
package dev.airocbridge.hci.spec;
