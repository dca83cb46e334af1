/**
 * Results that come later, and the real or virtual time in which they come.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.time;

import org.jspecify.annotations.NullMarked;
