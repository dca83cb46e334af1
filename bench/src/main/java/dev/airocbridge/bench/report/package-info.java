/**
 * Writes benchmark results as text, JSON, CSV and HTML, and judges them against pass criteria or a saved baseline.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.bench.report;

import org.jspecify.annotations.NullMarked;
