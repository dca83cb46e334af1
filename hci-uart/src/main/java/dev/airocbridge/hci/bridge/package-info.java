/** Offering a started controller to another host, as plain H4. */
@NullMarked
package dev.airocbridge.hci.bridge;

import org.jspecify.annotations.NullMarked;
