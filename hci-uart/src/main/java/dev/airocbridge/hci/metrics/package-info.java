/** The names of what is counted. */
@NullMarked
package dev.airocbridge.hci.metrics;

import org.jspecify.annotations.NullMarked;
