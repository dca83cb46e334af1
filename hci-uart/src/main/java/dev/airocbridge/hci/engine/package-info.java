/**
 * One HCI session on an open port: the I/O threads, the receive ring, the command queue, and the routing of events and
 * data.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.hci.engine;

import org.jspecify.annotations.NullMarked;
