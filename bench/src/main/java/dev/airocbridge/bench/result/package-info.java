/**
 * What a benchmark run measured, and the diagnosis of what limited it.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.bench.result;

import org.jspecify.annotations.NullMarked;
