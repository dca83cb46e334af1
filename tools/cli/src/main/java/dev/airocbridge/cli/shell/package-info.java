/**
 * {@code airoc shell}. An {@code Input} gives lines, the {@code Interpreter} finds each line's {@code Verb} and prints its
 * outcome, and the {@code Session} holds what lasts between lines. It uses only the libraries' exported API, and only
 * {@code TerminalInput} touches JLine.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.shell;

import org.jspecify.annotations.NullMarked;
