/**
 * Writes HCI traffic to a btsnoop file, which Wireshark opens.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.hci.snoop;

import org.jspecify.annotations.NullMarked;
