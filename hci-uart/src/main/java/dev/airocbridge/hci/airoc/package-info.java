/**
 * What is particular to AIROC chips: identifying them, their firmware files, their RAM and their flash.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.airoc;

import org.jspecify.annotations.NullMarked;
