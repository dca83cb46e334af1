package dev.airocbridge.hci.controller;

/** How HCI packets are framed on the serial line. */
public enum TransportKind {
    /** The UART transport: fastest, and needs RTS/CTS. */
    H4,
    /** The three-wire transport, which resends what is lost or damaged. */
    H5
}
