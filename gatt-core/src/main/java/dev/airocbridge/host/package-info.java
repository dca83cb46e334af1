/**
 * A host and its connections. Start with {@link dev.airocbridge.host.BleHost#open}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.host;

import org.jspecify.annotations.NullMarked;
