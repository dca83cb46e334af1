package dev.airocbridge.att;

import dev.airocbridge.hci.util.Require;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a GATT operation. Compare with {@code equals}: applications and peers may use codes that have no
 * name. Immutable.
 *
 * @param code 0x01 to 0xFF are ATT error codes (Core Vol 3, Part F, 3.4.1.1); larger ones are AIROC's local statuses,
 *     which never go on the air
 */
public record GattStatus(int code) {
    private static final Map<Integer, String> NAMES = new HashMap<>();

    public static final GattStatus SUCCESS = named(0x00, "success");
    public static final GattStatus INVALID_HANDLE = named(0x01, "invalid handle");
    public static final GattStatus READ_NOT_PERMITTED = named(0x02, "read not permitted");
    public static final GattStatus WRITE_NOT_PERMITTED = named(0x03, "write not permitted");
    public static final GattStatus INVALID_PDU = named(0x04, "invalid PDU");
    public static final GattStatus INSUFFICIENT_AUTHENTICATION = named(0x05, "insufficient authentication");
    public static final GattStatus REQUEST_NOT_SUPPORTED = named(0x06, "request not supported");
    public static final GattStatus INVALID_OFFSET = named(0x07, "invalid offset");
    public static final GattStatus INSUFFICIENT_AUTHORIZATION = named(0x08, "insufficient authorization");
    public static final GattStatus PREPARE_QUEUE_FULL = named(0x09, "prepare queue full");
    public static final GattStatus ATTRIBUTE_NOT_FOUND = named(0x0A, "attribute not found");
    public static final GattStatus ATTRIBUTE_NOT_LONG = named(0x0B, "attribute not long");
    public static final GattStatus ENCRYPTION_KEY_SIZE_TOO_SHORT = named(0x0C, "encryption key size too short");
    public static final GattStatus INVALID_ATTRIBUTE_VALUE_LENGTH = named(0x0D, "invalid attribute value length");
    public static final GattStatus UNLIKELY_ERROR = named(0x0E, "unlikely error");
    public static final GattStatus INSUFFICIENT_ENCRYPTION = named(0x0F, "insufficient encryption");
    public static final GattStatus UNSUPPORTED_GROUP_TYPE = named(0x10, "unsupported group type");
    public static final GattStatus INSUFFICIENT_RESOURCES = named(0x11, "insufficient resources");
    public static final GattStatus DATABASE_OUT_OF_SYNC = named(0x12, "database out of sync");
    public static final GattStatus VALUE_NOT_ALLOWED = named(0x13, "value not allowed");
    public static final GattStatus WRITE_REQUEST_REJECTED = named(0xFC, "write request rejected");
    public static final GattStatus CCCD_IMPROPERLY_CONFIGURED = named(0xFD, "CCCD improperly configured");
    public static final GattStatus PROCEDURE_ALREADY_IN_PROGRESS = named(0xFE, "procedure already in progress");
    public static final GattStatus OUT_OF_RANGE = named(0xFF, "out of range");

    public static final GattStatus ILLEGAL_PARAMETER = named(0x8780, "illegal parameter");
    public static final GattStatus NO_RESOURCES = named(0x8781, "no resources");
    public static final GattStatus INTERNAL_ERROR = named(0x8783, "internal error");
    public static final GattStatus WRONG_STATE = named(0x8784, "wrong state");
    public static final GattStatus DB_FULL = named(0x8785, "db full");
    public static final GattStatus UNUSED1 = named(0x8786, "unused1");
    public static final GattStatus ERROR = named(0x8787, "error");
    public static final GattStatus CMD_STARTED = named(0x8788, "cmd started");
    public static final GattStatus PENDING = named(0x8789, "pending");
    public static final GattStatus AUTH_FAIL = named(0x878A, "auth fail");
    public static final GattStatus MORE = named(0x878B, "more");
    public static final GattStatus INVALID_CFG = named(0x878C, "invalid cfg");
    public static final GattStatus SERVICE_STARTED = named(0x878D, "service started");
    public static final GattStatus ENCRYPTED_NO_MITM = named(0x878E, "encrypted no MITM");
    public static final GattStatus NOT_ENCRYPTED = named(0x878F, "not encrypted");
    public static final GattStatus CONGESTED = named(0x8791, "congested");
    public static final GattStatus NOT_ALLOWED = named(0x8792, "not allowed");
    public static final GattStatus HANDLED = named(0x8793, "handled");
    public static final GattStatus NO_PENDING_OPERATION = named(0x8794, "no pending operation");
    public static final GattStatus INDICATION_RESPONSE_PENDING = named(0x8795, "indication response pending");
    public static final GattStatus UNUSED2 = named(0x8796, "unused2");
    public static final GattStatus CCC_CFG_ERR = named(0x8797, "ccc cfg err");
    public static final GattStatus PRC_IN_PROGRESS = named(0x8798, "prc in progress");
    public static final GattStatus UNUSED3 = named(0x8799, "unused3");
    public static final GattStatus BAD_OPCODE = named(0x879A, "bad opcode");
    public static final GattStatus NOT_IMPLEMENTED = named(0x879B, "not implemented");

    /** The peer did not answer within 30 s. AIROC has no status for this, and reports only the disconnection. */
    public static final GattStatus TIMEOUT = named(0x87F0, "timeout");

    /** The peer answered in a way that the specification does not allow. AIROC has no status for this. */
    public static final GattStatus BAD_RESPONSE = named(0x87F1, "bad response");

    public static final GattStatus INVALID_CONNECTION_ID = named(0xFFFF, "invalid connection id");

    public GattStatus {
        Require.inRange("a GATT status", code, 0, 0xFFFF);
    }

    public static GattStatus of(int code) {
        return new GattStatus(code);
    }

    /** An error whose meaning the application defines, 0x80 to 0x9F. */
    public static GattStatus application(int code) {
        return of(Require.inRange("an application error code", code, 0x80, 0x9F));
    }

    private static GattStatus named(int code, String name) {
        NAMES.put(code, name);
        return of(code);
    }

    public boolean isSuccess() {
        return code == 0;
    }

    /** Whether an Error Response can carry this status. */
    public boolean isAttError() {
        return code >= 0x01 && code <= 0xFF;
    }

    public boolean isApplicationError() {
        return code >= 0x80 && code <= 0x9F;
    }

    /** The name and the code, such as {@code read not permitted (0x02)}. */
    @Override
    public String toString() {
        String name = NAMES.getOrDefault(code, isApplicationError() ? "application error" : "unknown status");
        return String.format(Locale.ROOT, "%s (0x%02X)", name, code);
    }

    // Written out, since the JVM takes some 25 ms at start-up to generate the first of a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof GattStatus that && code == that.code;
    }

    @Override
    public int hashCode() {
        return code;
    }
}
