/**
 * The link model: the most that a UART and a radio link can carry with given settings, which a measurement is compared
 * with.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.bench.model;

import org.jspecify.annotations.NullMarked;
