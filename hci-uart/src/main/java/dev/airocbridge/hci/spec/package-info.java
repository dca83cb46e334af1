/** Commands, events, addresses and codes, by the names of the Core Specification. */
@NullMarked
package dev.airocbridge.hci.spec;

import org.jspecify.annotations.NullMarked;
