/**
 * The chip's side of H4 and H5. It shares no code with the host's transports, so that one mistake cannot hide in both.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.framing;

import org.jspecify.annotations.NullMarked;
