/**
 * Commands, events, addresses and codes, by the names of the Core Specification.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.spec;

import org.jspecify.annotations.NullMarked;
