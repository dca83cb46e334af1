/**
 * The benchmark's service and values, for a peer or a test of your own.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.bench;

import org.jspecify.annotations.NullMarked;
