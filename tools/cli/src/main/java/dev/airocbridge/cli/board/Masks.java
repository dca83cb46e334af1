package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Names the bits of a controller's feature and command masks. A bit without a name is given by its octet and bit
 * number.
 */
final class Masks {
    /** Page 0, Core Vol 2, Part C, 3.3: an octet on each line, from bit 0. A dash is a reserved bit. */
    private static final String LMP_FEATURES = """
            3-slot-packets 5-slot-packets encryption slot-offset timing-accuracy role-switch hold-mode sniff-mode
            park-state power-control-requests channel-quality-driven-data-rate sco-link hv2-packets hv3-packets \
            mu-law-data a-law-data
            cvsd-data paging-parameter-negotiation power-control transparent-synchronous-data flow-control-lag-0 \
            flow-control-lag-1 flow-control-lag-2 broadcast-encryption
            - edr-acl-2-mbps edr-acl-3-mbps enhanced-inquiry-scan interlaced-inquiry-scan interlaced-page-scan \
            rssi-with-inquiry-results ev3-packets
            ev4-packets ev5-packets - afh-capable-peripheral afh-classification-peripheral br-edr-not-supported \
            le-supported 3-slot-edr-acl-packets
            5-slot-edr-acl-packets sniff-subrating pause-encryption afh-capable-central afh-classification-central \
            edr-esco-2-mbps edr-esco-3-mbps 3-slot-edr-esco-packets
            extended-inquiry-response simultaneous-le-and-br-edr - secure-simple-pairing encapsulated-pdu \
            erroneous-data-reporting non-flushable-packet-boundary-flag -
            link-supervision-timeout-changed-event variable-inquiry-tx-power enhanced-power-control - - - - \
            extended-features""";

    /** The LE feature bits, Core Vol 6, Part B, 4.6, laid out like {@link #LMP_FEATURES}. */
    private static final String LE_FEATURES = """
            encryption connection-parameters-request extended-reject-indication \
            peripheral-initiated-features-exchange ping data-packet-length-extension ll-privacy \
            extended-scanning-filter-policies
            le-2m-phy stable-modulation-index-tx stable-modulation-index-rx le-coded-phy extended-advertising \
            periodic-advertising channel-selection-algorithm-2 power-class-1
            minimum-number-of-used-channels connection-cte-request connection-cte-response connectionless-cte-tx \
            connectionless-cte-rx antenna-switching-aod antenna-switching-aoa receiving-cte
            periodic-sync-transfer-sender periodic-sync-transfer-recipient sleep-clock-accuracy-updates \
            remote-public-key-validation cis-central cis-peripheral isochronous-broadcaster synchronized-receiver
            cis-host-support power-control-request power-change-indication path-loss-monitoring \
            periodic-advertising-adi connection-subrating connection-subrating-host-support channel-classification""";

    private Masks() {}

    /** The names of the bits that are set, if the reply holds a mask; the key is "features" or "commands". */
    static Map<String, List<String>> of(Reply reply) {
        byte[] mask = reply.isSuccess() ? reply.returnParameters() : new byte[0];
        if (reply.opcode() == Opcode.READ_LOCAL_SUPPORTED_FEATURES.code()) {
            return Map.of("features", names(mask, feature(LMP_FEATURES)));
        } else if (reply.opcode() == Opcode.LE_READ_LOCAL_SUPPORTED_FEATURES.code()) {
            return Map.of("features", names(mask, feature(LE_FEATURES)));
        } else if (reply.opcode() == Opcode.READ_LOCAL_SUPPORTED_COMMANDS.code()) {
            return Map.of("commands", names(mask, Masks::command));
        }
        return Map.of();
    }

    private static List<String> names(byte[] mask, IntFunction<Optional<String>> name) {
        return BitSet.valueOf(mask).stream()
                .mapToObj(bit -> name.apply(bit).orElse("octet-" + bit / Byte.SIZE + "-bit-" + bit % Byte.SIZE))
                .toList();
    }

    private static IntFunction<Optional<String>> feature(String table) {
        return bit -> Arrays.stream(table.split("\\s+")).skip(bit).findFirst().filter(name -> !name.equals("-"));
    }

    private static Optional<String> command(int bit) {
        BigInteger mask = BigInteger.ONE.shiftLeft(bit);
        return Arrays.stream(Opcode.values())
                .filter(opcode -> opcode.isIn(mask))
                .findFirst()
                .map(Choice::name);
    }
}
