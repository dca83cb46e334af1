package dev.airocbridge.cli.board;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Names the return parameters of the commands that have any, Core Vol 4, Part E, 7. */
final class ReplyFields {
    private ReplyFields() {}

    /** The reply's return parameters by name, in wire order. A reply that is too short gives the fields that it has. */
    static Map<String, Object> of(Reply reply) {
        Map<String, Object> fields = new LinkedHashMap<>();
        String layout = Opcode.of(reply.opcode()).map(ReplyFields::layout).orElse("");
        if (!reply.isSuccess() || layout.isEmpty()) {
            return fields;
        }
        ByteReader in = new ByteReader(reply.returnParameters());
        for (String field : layout.split(" ", -1)) {
            String[] parts = field.split(":", -1);
            int size = parts.length > 2 ? Integer.parseInt(parts[2]) : in.remaining();
            if (size == 0 || size > in.remaining()) {
                break;
            }
            fields.put(parts[0], value(parts[1], in.bytes(size)));
        }
        return fields;
    }

    private static Object value(String kind, byte[] bytes) {
        return switch (kind) {
            case "unsigned" -> Bytes.i64(Arrays.copyOf(bytes, Long.BYTES), 0);
            case "signed" -> (long) bytes[0];
            case "address" -> Address.fromWire(bytes, Address.Type.PUBLIC).toString();
            case "text" -> new String(bytes, StandardCharsets.UTF_8).split("\0", -1)[0];
            default -> Bytes.hex(bytes);
        };
    }

    /**
     * The layout of a command's return parameters. Each field is {@code name:kind:size}; without a size it takes the
     * rest.
     */
    private static String layout(Opcode opcode) {
        return switch (opcode) {
            case READ_LOCAL_NAME -> "local_name:text";
            case READ_LOCAL_VERSION_INFORMATION ->
                "hci_version:unsigned:1 hci_revision:unsigned:2 lmp_version:unsigned:1 manufacturer:unsigned:2"
                        + " lmp_subversion:unsigned:2";
            case READ_LOCAL_SUPPORTED_COMMANDS -> "supported_commands:hex";
            case READ_LOCAL_SUPPORTED_FEATURES -> "lmp_features:hex:8";
            case READ_BUFFER_SIZE ->
                "acl_size:unsigned:2 sco_size:unsigned:1 acl_count:unsigned:2 sco_count:unsigned:2";
            case READ_BD_ADDR -> "address:address:6";
            case READ_RSSI -> "handle:unsigned:2 rssi_dbm:signed:1";
            case READ_ENCRYPTION_KEY_SIZE -> "handle:unsigned:2 key_size:unsigned:1";
            case LE_READ_BUFFER_SIZE -> "le_acl_size:unsigned:2 le_acl_count:unsigned:1";
            case LE_READ_LOCAL_SUPPORTED_FEATURES -> "le_features:hex:8";
            case LE_READ_ADVERTISING_PHYSICAL_CHANNEL_TX_POWER, LE_SET_EXTENDED_ADVERTISING_PARAMETERS ->
                "tx_power_dbm:signed:1";
            case LE_READ_FILTER_ACCEPT_LIST_SIZE, LE_READ_RESOLVING_LIST_SIZE -> "size:unsigned:1";
            case LE_READ_MAXIMUM_ADVERTISING_DATA_LENGTH -> "length:unsigned:2";
            case LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS -> "sets:unsigned:1";
            case LE_ENCRYPT -> "encrypted_data:hex:16";
            case LE_RAND -> "random:hex:8";
            case LE_READ_SUPPORTED_STATES -> "le_states:hex:8";
            case LE_TEST_END -> "packets:unsigned:2";
            case LE_READ_SUGGESTED_DEFAULT_DATA_LENGTH -> "tx_octets:unsigned:2 tx_time_us:unsigned:2";
            case LE_READ_MAXIMUM_DATA_LENGTH ->
                "tx_octets:unsigned:2 tx_time_us:unsigned:2 rx_octets:unsigned:2 rx_time_us:unsigned:2";
            case LE_READ_PHY -> "handle:unsigned:2 tx_phy:unsigned:1 rx_phy:unsigned:1";
            case LE_READ_TRANSMIT_POWER -> "min_dbm:signed:1 max_dbm:signed:1";
            case READ_RAM -> "data:hex";
            case READ_VERBOSE_CONFIG ->
                "chip_id:unsigned:1 target_id:unsigned:1 baseline_build:unsigned:2 build:unsigned:2";
            case VERIFY_CRC -> "crc32:unsigned:4";
            default -> "";
        };
    }
}
