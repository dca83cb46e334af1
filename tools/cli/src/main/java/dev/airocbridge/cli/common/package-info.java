/**
 * What all commands share: their base class, exit codes, option converters and ways to print.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.common;

import org.jspecify.annotations.NullMarked;
