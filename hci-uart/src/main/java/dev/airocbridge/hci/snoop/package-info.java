/**
 * Writes HCI traffic to a btsnoop, pcap or pcapng file, which Wireshark opens, or live to a FIFO.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.hci.snoop;

import org.jspecify.annotations.NullMarked;
