/**
 * Turns an application's bytes into events. {@code PortReader} reads, {@code SpeedFinder} passes on what came at the
 * right speed, {@code FrameSplitter} finds the frames, and {@code EventDecoder} makes lines, packets and crashes of them.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.hci.monitor.internal;

import org.jspecify.annotations.NullMarked;
