/**
 * Advertising, scanning and the parameters of links, as an application describes and sees them.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.gap;

import org.jspecify.annotations.NullMarked;
