package dev.airocbridge.gatt.db.file;

/** A bound on what a file may hold. It is lower in a small heap, so that the file is refused before memory runs out. */
record Limit(int value, int most) {
    /** @param heapEach the bytes of heap that each unit calls for */
    static Limit of(int most, int heapEach) {
        return new Limit((int) Math.max(1, Math.min(most, Runtime.getRuntime().maxMemory() / heapEach)), most);
    }

    /** The text to append to the error when the limit is exceeded. */
    String advice() {
        return value < most ? ". A larger Java heap (-Xmx) allows up to " + most : "";
    }
}
