/**
 * Offering a started controller to another host, as plain H4.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.bridge;

import org.jspecify.annotations.NullMarked;
