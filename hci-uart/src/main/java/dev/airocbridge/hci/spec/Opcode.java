package dev.airocbridge.hci.spec;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Optional;

/**
 * The HCI commands that this library knows by name: Core Vol 4, Part E, 7, then the AIROC vendor commands. Later
 * releases may add constants.
 *
 * <p>The columns are the opcode, a standard command's octet and bit in Supported Commands (6.27), and what the command
 * does to the controller.
 */
public enum Opcode {
    CREATE_CONNECTION(0x0405, 0, 4, Effect.NEW_LINK),
    DISCONNECT(0x0406, 0, 5, Effect.CHANGE),
    CREATE_CONNECTION_CANCEL(0x0408, 0, 7, Effect.CHANGE),
    ACCEPT_CONNECTION_REQUEST(0x0409, 1, 0, Effect.CHANGE),
    REJECT_CONNECTION_REQUEST(0x040A, 1, 1, Effect.CHANGE),
    LINK_KEY_REQUEST_REPLY(0x040B, 1, 2, Effect.CHANGE),
    LINK_KEY_REQUEST_NEGATIVE_REPLY(0x040C, 1, 3, Effect.CHANGE),
    PIN_CODE_REQUEST_NEGATIVE_REPLY(0x040E, 1, 5, Effect.CHANGE),
    AUTHENTICATION_REQUESTED(0x0411, 1, 7, Effect.CHANGE),
    SET_CONNECTION_ENCRYPTION(0x0413, 2, 0, Effect.CHANGE),
    READ_REMOTE_VERSION_INFORMATION(0x041D, 2, 7, Effect.NONE),
    IO_CAPABILITY_REQUEST_REPLY(0x042B, 18, 7, Effect.CHANGE),
    USER_CONFIRMATION_REQUEST_REPLY(0x042C, 19, 0, Effect.CHANGE),
    USER_CONFIRMATION_REQUEST_NEGATIVE_REPLY(0x042D, 19, 1, Effect.CHANGE),
    USER_PASSKEY_REQUEST_REPLY(0x042E, 19, 2, Effect.CHANGE),
    USER_PASSKEY_REQUEST_NEGATIVE_REPLY(0x042F, 19, 3, Effect.CHANGE),
    REMOTE_OOB_DATA_REQUEST_NEGATIVE_REPLY(0x0433, 19, 7, Effect.CHANGE),
    IO_CAPABILITY_REQUEST_NEGATIVE_REPLY(0x0434, 20, 3, Effect.CHANGE),
    SET_EVENT_MASK(0x0C01, 5, 6, Effect.CHANGE),
    RESET(0x0C03, 5, 7, Effect.CHANGE),
    WRITE_LOCAL_NAME(0x0C13, 7, 0, Effect.CHANGE),
    READ_LOCAL_NAME(0x0C14, 7, 1, Effect.NONE),
    WRITE_PAGE_TIMEOUT(0x0C18, 7, 5, Effect.CHANGE),
    WRITE_SCAN_ENABLE(0x0C1A, 7, 7, Effect.NEW_LINK),
    WRITE_SIMPLE_PAIRING_MODE(0x0C56, 17, 6, Effect.CHANGE),
    READ_LE_HOST_SUPPORT(0x0C6C, 24, 5, Effect.NONE),
    WRITE_LE_HOST_SUPPORT(0x0C6D, 24, 6, Effect.CHANGE),
    WRITE_SECURE_CONNECTIONS_HOST_SUPPORT(0x0C7A, 32, 3, Effect.CHANGE),
    READ_LOCAL_VERSION_INFORMATION(0x1001, 14, 3, Effect.NONE),
    READ_LOCAL_SUPPORTED_COMMANDS(0x1002, Effect.NONE),
    READ_LOCAL_SUPPORTED_FEATURES(0x1003, 14, 5, Effect.NONE),
    READ_BUFFER_SIZE(0x1005, 14, 7, Effect.NONE),
    READ_BD_ADDR(0x1009, 15, 1, Effect.NONE),
    READ_RSSI(0x1405, 15, 5, Effect.NONE),
    READ_ENCRYPTION_KEY_SIZE(0x1408, 20, 4, Effect.NONE),
    LE_SET_EVENT_MASK(0x2001, 25, 0, Effect.CHANGE),
    LE_READ_BUFFER_SIZE(0x2002, 25, 1, Effect.NONE),
    LE_READ_LOCAL_SUPPORTED_FEATURES(0x2003, 25, 2, Effect.NONE),
    LE_SET_RANDOM_ADDRESS(0x2005, 25, 4, Effect.CHANGE),
    LE_SET_ADVERTISING_PARAMETERS(0x2006, 25, 5, Effect.CHANGE),
    LE_READ_ADVERTISING_PHYSICAL_CHANNEL_TX_POWER(0x2007, 25, 6, Effect.NONE),
    LE_SET_ADVERTISING_DATA(0x2008, 25, 7, Effect.CHANGE),
    LE_SET_SCAN_RESPONSE_DATA(0x2009, 26, 0, Effect.CHANGE),
    LE_SET_ADVERTISING_ENABLE(0x200A, 26, 1, Effect.NEW_LINK),
    LE_SET_SCAN_PARAMETERS(0x200B, 26, 2, Effect.CHANGE),
    LE_SET_SCAN_ENABLE(0x200C, 26, 3, Effect.CHANGE),
    LE_CREATE_CONNECTION(0x200D, 26, 4, Effect.NEW_LINK),
    LE_CREATE_CONNECTION_CANCEL(0x200E, 26, 5, Effect.CHANGE),
    LE_READ_FILTER_ACCEPT_LIST_SIZE(0x200F, 26, 6, Effect.NONE),
    LE_CLEAR_FILTER_ACCEPT_LIST(0x2010, 26, 7, Effect.CHANGE),
    LE_ADD_DEVICE_TO_FILTER_ACCEPT_LIST(0x2011, 27, 0, Effect.CHANGE),
    LE_REMOVE_DEVICE_FROM_FILTER_ACCEPT_LIST(0x2012, 27, 1, Effect.CHANGE),
    LE_CONNECTION_UPDATE(0x2013, 27, 2, Effect.CHANGE),
    LE_READ_REMOTE_FEATURES(0x2016, 27, 5, Effect.NONE),
    LE_ENCRYPT(0x2017, 27, 6, Effect.NONE),
    LE_RAND(0x2018, 27, 7, Effect.NONE),
    LE_ENABLE_ENCRYPTION(0x2019, 28, 0, Effect.CHANGE),
    LE_LONG_TERM_KEY_REQUEST_REPLY(0x201A, 28, 1, Effect.CHANGE),
    LE_LONG_TERM_KEY_REQUEST_NEGATIVE_REPLY(0x201B, 28, 2, Effect.CHANGE),
    LE_READ_SUPPORTED_STATES(0x201C, 28, 3, Effect.NONE),
    LE_RECEIVER_TEST_V1(0x201D, 28, 4, Effect.CHANGE),
    LE_TRANSMITTER_TEST_V1(0x201E, 28, 5, Effect.CHANGE),
    LE_TEST_END(0x201F, 28, 6, Effect.CHANGE),
    LE_REMOTE_CONNECTION_PARAMETER_REQUEST_REPLY(0x2020, 33, 4, Effect.CHANGE),
    LE_REMOTE_CONNECTION_PARAMETER_REQUEST_NEGATIVE_REPLY(0x2021, 33, 5, Effect.CHANGE),
    LE_SET_DATA_LENGTH(0x2022, 33, 6, Effect.CHANGE),
    LE_READ_SUGGESTED_DEFAULT_DATA_LENGTH(0x2023, 33, 7, Effect.NONE),
    LE_WRITE_SUGGESTED_DEFAULT_DATA_LENGTH(0x2024, 34, 0, Effect.CHANGE),
    LE_ADD_DEVICE_TO_RESOLVING_LIST(0x2027, 34, 3, Effect.CHANGE),
    LE_REMOVE_DEVICE_FROM_RESOLVING_LIST(0x2028, 34, 4, Effect.CHANGE),
    LE_CLEAR_RESOLVING_LIST(0x2029, 34, 5, Effect.CHANGE),
    LE_READ_RESOLVING_LIST_SIZE(0x202A, 34, 6, Effect.NONE),
    LE_READ_PEER_RESOLVABLE_ADDRESS(0x202B, 34, 7, Effect.NONE),
    LE_SET_ADDRESS_RESOLUTION_ENABLE(0x202D, 35, 1, Effect.CHANGE),
    LE_READ_MAXIMUM_DATA_LENGTH(0x202F, 35, 3, Effect.NONE),
    LE_READ_PHY(0x2030, 35, 4, Effect.NONE),
    LE_SET_DEFAULT_PHY(0x2031, 35, 5, Effect.CHANGE),
    LE_SET_PHY(0x2032, 35, 6, Effect.CHANGE),
    LE_RECEIVER_TEST_V2(0x2033, 35, 7, Effect.CHANGE),
    LE_TRANSMITTER_TEST_V2(0x2034, 36, 0, Effect.CHANGE),
    LE_SET_ADVERTISING_SET_RANDOM_ADDRESS(0x2035, 36, 1, Effect.CHANGE),
    LE_SET_EXTENDED_ADVERTISING_PARAMETERS(0x2036, 36, 2, Effect.CHANGE),
    LE_SET_EXTENDED_ADVERTISING_DATA(0x2037, 36, 3, Effect.CHANGE),
    LE_SET_EXTENDED_SCAN_RESPONSE_DATA(0x2038, 36, 4, Effect.CHANGE),
    LE_SET_EXTENDED_ADVERTISING_ENABLE(0x2039, 36, 5, Effect.NEW_LINK),
    LE_READ_MAXIMUM_ADVERTISING_DATA_LENGTH(0x203A, 36, 6, Effect.NONE),
    LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS(0x203B, 36, 7, Effect.NONE),
    LE_REMOVE_ADVERTISING_SET(0x203C, 37, 0, Effect.CHANGE),
    LE_SET_EXTENDED_SCAN_PARAMETERS(0x2041, 37, 5, Effect.CHANGE),
    LE_SET_EXTENDED_SCAN_ENABLE(0x2042, 37, 6, Effect.CHANGE),
    LE_EXTENDED_CREATE_CONNECTION(0x2043, 37, 7, Effect.NEW_LINK),
    LE_READ_TRANSMIT_POWER(0x204B, 38, 7, Effect.NONE),
    LE_READ_RF_PATH_COMPENSATION(0x204C, 39, 0, Effect.NONE),
    LE_WRITE_RF_PATH_COMPENSATION(0x204D, 39, 1, Effect.CHANGE),
    LE_SET_PRIVACY_MODE(0x204E, 39, 2, Effect.CHANGE),
    WRITE_BD_ADDR(0xFC01, Effect.CHANGE),
    SET_TX_CARRIER(0xFC14, Effect.CHANGE),
    UPDATE_BAUD(0xFC18, Effect.CHANGE),
    RECEIVE_ONLY(0xFC2B, Effect.CHANGE),
    DOWNLOAD_MINIDRIVER(0xFC2E, Effect.CHANGE),
    WRITE_UART_CLOCK(0xFC45, Effect.CHANGE),
    WRITE_RAM(0xFC4C, Effect.CHANGE),
    READ_RAM(0xFC4D, Effect.NONE),
    LAUNCH_RAM(0xFC4E, Effect.CHANGE),
    RADIO_TX_TEST(0xFC51, Effect.CHANGE),
    RADIO_RX_TEST(0xFC52, Effect.CHANGE),
    READ_VERBOSE_CONFIG(0xFC79, Effect.NONE),
    VERIFY_CRC(0xFCCC, Effect.NONE),
    CHIP_ERASE(0xFFCE, Effect.CHANGE);

    static final int NO_BIT = -1;

    private enum Effect {
        NONE,
        CHANGE,
        NEW_LINK
    }

    private final int code;
    private final int bit;
    private final Effect effect;

    Opcode(int code, Effect effect) {
        this(code, 0, NO_BIT, effect);
    }

    Opcode(int code, int octet, int bit, Effect effect) {
        this.code = code;
        this.bit = octet * 8 + bit;
        this.effect = effect;
    }

    public static Optional<Opcode> of(int code) {
        return Arrays.stream(values()).filter(opcode -> opcode.code == code).findFirst();
    }

    /** The command's name and opcode, such as {@code RESET (0x0C03)}, or {@code command 0xFC99} for an unknown one. */
    public static String describe(int code) {
        String number = String.format("0x%04X", code);
        return of(code).map(opcode -> opcode + " (" + number + ")").orElse("command " + number);
    }

    public int code() {
        return code;
    }

    /** Whether the command only reads or computes something, and leaves the controller as it was. */
    public boolean isReadOnly() {
        return effect == Effect.NONE;
    }

    /** Whether the command starts an attempt to connect, or invites one by advertising or page scanning. */
    public boolean canLeadToLink() {
        return effect == Effect.NEW_LINK;
    }

    /** Whether this command's bit is set in a Supported Commands bitmap. A vendor command has no bit. */
    public boolean isIn(BigInteger supportedCommands) {
        return bit != NO_BIT && supportedCommands.testBit(bit);
    }

    int bit() {
        return bit;
    }
}
