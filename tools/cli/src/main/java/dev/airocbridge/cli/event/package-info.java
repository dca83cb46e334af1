/**
 * What a long-running command reports as it happens, as JSON Lines or as text, without ever making the stack wait for a
 * reader.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.event;

import org.jspecify.annotations.NullMarked;
