package dev.airocbridge.gatt.db.file;

/** Bounds the work that one C file can cause through its includes and macros. */
final class Budget {
    /** For includes, macros within macros, and brackets. */
    static final int MAX_DEPTH = 100;

    private static final Limit TOKENS = Limit.of(3_000_000, 250);

    private long spent;

    static void checkDepth(int depth, Place place, String what) {
        if (depth > MAX_DEPTH) {
            throw place.fault(what + " are nested more than " + MAX_DEPTH + " deep");
        }
    }

    /** Charges for a file's length, as its bytes and text stay in memory while its includes are read. */
    void spendOnText(int length, Place place) {
        spend(length / 30, place);
    }

    void spend(int tokens, Place place) {
        spent += tokens;
        if (spent > TOKENS.value()) {
            throw place.fault("the file, its headers and its macros come to more than " + TOKENS.value() + " tokens"
                    + TOKENS.advice());
        }
    }
}
