package dev.airocbridge.bench.result;

/** A setting that the user can still change, as far as a run has shown. Advice suggests only these. */
public enum Choice {
    /** No chip or adapter has declined a faster line. */
    BAUD,
    /** The H5 window in force is the one that we offered, so a wider one may be granted. */
    H5_WINDOW,
    /** Both sides claim the 2M PHY, and no request for it has been refused. */
    PHY_2M,
    /** We are the central, or the central has not refused an interval. */
    INTERVAL,
    /** The user asked for short packets. */
    DATA_LENGTH,
    /** The peer has not cut the MTU that we offered. */
    MTU,
    /** The user turned packing off. */
    PACKING,
    /** The controllers have LE buffers that are not shared with BR/EDR. */
    LE_BUFFERS,
    /** The boards are this command's own emulated ones, so options change their buffers and latency. */
    EMULATION,
    /** A board is behind a network server, which can add delays of its own. */
    SERVER
}
