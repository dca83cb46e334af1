/**
 * Named boards: a file that keeps the port, speed, patch and reset of each, for programs, tests and the command.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.boards;

import org.jspecify.annotations.NullMarked;
