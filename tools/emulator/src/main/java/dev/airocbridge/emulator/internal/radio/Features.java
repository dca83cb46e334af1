package dev.airocbridge.emulator.internal.radio;

/**
 * What a chip's firmware claims, and where its answers differ from those of its relatives.
 *
 * @param le the LE features, without those of the 2M and Coded PHYs
 * @param page2 the second page of the extended BR/EDR features
 * @param vendor the answer to Read Controller Features
 * @param resolvingListSize 0 for a chip without that list
 * @param takesAddressAnyTime whether LE Set Random Address is accepted while advertising, scanning or initiating
 * @param advertisingSets 0 for a chip without extended advertising
 * @param bredr false for a chip that has only LE
 */
public record Features(
        long le,
        long page2,
        long vendor,
        int acceptListSize,
        int resolvingListSize,
        boolean takesAddressAnyTime,
        int advertisingSets,
        boolean bredr) {
    /** The replies of the CYW20819's own firmware. */
    public static final Features CYW208XX = new Features(0x0C00_40FF, 0x0F7F, 0x0E, 20, 20, true, 0, true);

    /** From logs of Raspberry Pis. */
    public static final Features CYW43455 = new Features(0x3F, 0x0300, 0x2F, 128, 0, false, 0, true);

    /**
     * For a chip whose replies nobody has published. On LE: encryption, parameter requests, extended reject, peripheral
     * feature exchange, ping and data length. On BR/EDR: Secure Connections and ping.
     */
    public static final Features ASSUMED = new Features(0x3F, 0x0300, 0x2F, 32, 0, false, 0, true);

    /** Also assumed, but for extended advertising and the lack of BR/EDR. It adds privacy and channel selection 2. */
    public static final Features CYW20829 = new Features(0x50FF, 0, 0x0E, 16, 16, false, 4, false);
}
