/**
 * The entry point of the {@code airoc} command. It and the packages below it only parse and print.
 *
 * <p>Not API. What is promised is the commands, their options, exit codes and JSON keys.
 */
@NullMarked
package dev.airocbridge.cli;

import org.jspecify.annotations.NullMarked;
