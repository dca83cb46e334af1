/**
 * The commands that find and pair with a peer, and the options that name a peer and its security.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.peer;

import org.jspecify.annotations.NullMarked;
