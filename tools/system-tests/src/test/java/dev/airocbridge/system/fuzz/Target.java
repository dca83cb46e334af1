package dev.airocbridge.system.fuzz;

import java.util.List;

/** A parser under test. */
interface Target {
    /** Valid inputs, from which the fuzzer starts. */
    List<byte[]> seeds();

    /** Throws if the input shows a fault. Returns whether it was taken as valid, and all went well. */
    boolean run(byte[] input);

    /** Inputs that are wrong in ways known to matter. They stand in for a dictionary. */
    default List<byte[]> hints() {
        return List.of();
    }
}
