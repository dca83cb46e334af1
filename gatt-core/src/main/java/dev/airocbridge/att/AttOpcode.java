package dev.airocbridge.att;

import java.util.Optional;

/** The ATT PDUs, Core Vol 3, Part F, 3.4.8. */
public enum AttOpcode {
    ERROR_RSP(0x01),
    EXCHANGE_MTU_REQ(0x02),
    EXCHANGE_MTU_RSP(0x03),
    FIND_INFORMATION_REQ(0x04),
    FIND_INFORMATION_RSP(0x05),
    FIND_BY_TYPE_VALUE_REQ(0x06),
    FIND_BY_TYPE_VALUE_RSP(0x07),
    READ_BY_TYPE_REQ(0x08),
    READ_BY_TYPE_RSP(0x09),
    READ_REQ(0x0A),
    READ_RSP(0x0B),
    READ_BLOB_REQ(0x0C),
    READ_BLOB_RSP(0x0D),
    READ_MULTIPLE_REQ(0x0E),
    READ_MULTIPLE_RSP(0x0F),
    READ_BY_GROUP_TYPE_REQ(0x10),
    READ_BY_GROUP_TYPE_RSP(0x11),
    WRITE_REQ(0x12),
    WRITE_RSP(0x13),
    PREPARE_WRITE_REQ(0x16),
    PREPARE_WRITE_RSP(0x17),
    EXECUTE_WRITE_REQ(0x18),
    EXECUTE_WRITE_RSP(0x19),
    HANDLE_VALUE_NTF(0x1B),
    HANDLE_VALUE_IND(0x1D),
    HANDLE_VALUE_CFM(0x1E),
    READ_MULTIPLE_VARIABLE_REQ(0x20),
    READ_MULTIPLE_VARIABLE_RSP(0x21),
    MULTIPLE_HANDLE_VALUE_NTF(0x23),
    WRITE_CMD(0x52),
    SIGNED_WRITE_CMD(0xD2);

    private static final AttOpcode[] ALL = values();

    private final int code;

    AttOpcode(int code) {
        this.code = code;
    }

    /** The opcode with this code. Empty for a code that the specification does not define. */
    public static Optional<AttOpcode> of(int code) {
        for (AttOpcode opcode : ALL) {
            if (opcode.code == code) {
                return Optional.of(opcode);
            }
        }
        return Optional.empty();
    }

    public int code() {
        return code;
    }
}
