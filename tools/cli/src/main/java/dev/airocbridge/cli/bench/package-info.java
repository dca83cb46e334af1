/**
 * The commands that measure throughput: {@code bench} and {@code stream}.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.bench;

import org.jspecify.annotations.NullMarked;
