package dev.airocbridge.hci.spec;

/** An HCI event, Core Vol 4, Part E, 5.4.4. Immutable: arrays are copied, in and out. */
public final class Event {
    // Values of code(), Core Vol 4, Part E, 7.7.
    public static final int CONNECTION_COMPLETE = 0x03;
    public static final int CONNECTION_REQUEST = 0x04;
    public static final int DISCONNECTION_COMPLETE = 0x05;
    public static final int AUTHENTICATION_COMPLETE = 0x06;
    public static final int ENCRYPTION_CHANGE_V1 = 0x08;
    public static final int COMMAND_COMPLETE = 0x0E;
    public static final int COMMAND_STATUS = 0x0F;
    public static final int HARDWARE_ERROR = 0x10;
    public static final int NUMBER_OF_COMPLETED_PACKETS = 0x13;
    public static final int ENCRYPTION_KEY_REFRESH_COMPLETE = 0x30;
    public static final int LE_META = 0x3E;
    public static final int ENCRYPTION_CHANGE_V2 = 0x59;
    public static final int VENDOR = 0xFF;

    // Values of subevent(), 7.7.65.
    public static final int LE_CONNECTION_COMPLETE = 0x01;
    public static final int LE_ADVERTISING_REPORT = 0x02;
    public static final int LE_CONNECTION_UPDATE_COMPLETE = 0x03;
    public static final int LE_READ_REMOTE_FEATURES_COMPLETE = 0x04;
    public static final int LE_LONG_TERM_KEY_REQUEST = 0x05;
    public static final int LE_REMOTE_CONNECTION_PARAMETER_REQUEST = 0x06;
    public static final int LE_DATA_LENGTH_CHANGE = 0x07;
    public static final int LE_ENHANCED_CONNECTION_COMPLETE_V1 = 0x0A;
    public static final int LE_PHY_UPDATE_COMPLETE = 0x0C;
    public static final int LE_EXTENDED_ADVERTISING_REPORT = 0x0D;
    public static final int LE_ADVERTISING_SET_TERMINATED = 0x12;
    public static final int LE_ENHANCED_CONNECTION_COMPLETE_V2 = 0x29;

    private final int code;
    private final byte[] parameters;

    public Event(int code, byte[] parameters) {
        this.code = code;
        this.parameters = parameters.clone();
    }

    public int code() {
        return code;
    }

    /** A copy of the parameters. For an LE Meta event they start with the subevent code. */
    public byte[] parameters() {
        return parameters.clone();
    }

    /** The subevent code of an LE Meta event, otherwise -1. */
    public int subevent() {
        return code == LE_META && parameters.length > 0 ? parameters[0] & 0xFF : -1;
    }

    /** The event's code and length only, as parameters can hold keys. */
    @Override
    public String toString() {
        return String.format("event 0x%02X with %s bytes", code, parameters.length);
    }
}
