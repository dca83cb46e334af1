/**
 * The commands that work on a board without a peer, such as {@code probe}, {@code firmware} and {@code hci}, and the
 * options that open a board.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.board;

import org.jspecify.annotations.NullMarked;
