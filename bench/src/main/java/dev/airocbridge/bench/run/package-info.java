/**
 * Runs a benchmark: sets up the link, sends and checks the numbered values, and measures each setting of a sweep.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.bench.run;

import org.jspecify.annotations.NullMarked;
