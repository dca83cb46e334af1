/**
 * The names and meanings of the counters that a controller and a host publish through Micrometer.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.metrics;

import org.jspecify.annotations.NullMarked;
