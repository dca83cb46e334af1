/**
 * What the benchmark sends, and when: the throughput protocols of Infineon, Bumble, Nordic and Silicon Labs, each a
 * {@link dev.airocbridge.bench.protocol.Protocol}, and the timetable of a paced run. Not API.
 */
@NullMarked
package dev.airocbridge.bench.protocol;

import org.jspecify.annotations.NullMarked;
