package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Sends each harmless command that the controller claims, and compares its features with its commands. */
final class CommandCheck {
    private static final Duration REPLY_TIME = Duration.ofSeconds(1);
    /**
     * The expected size for a command about a link that does not exist. Any refusal but Unknown Command shows that it
     * is implemented.
     */
    private static final int REFUSED = -1;

    private static final String UNANSWERED = "is not answered";
    private static final String NO_LINK = "EE 0E ";
    private static final String DEVICE = "00 01 00 00 50 A0 00";
    // Core Vol 6, Part C, 1.1.
    private static final String KEY_AND_TEXT =
            "BF 01 FB 9D 4E F3 BC 36 D8 74 F5 39 41 38 68 4C" + " 13 02 F1 E0 DF CE BD AC 79 68 57 46 35 24 13 02";
    private static final String CIPHER_TEXT = "66 C6 C2 27 8E 3B 8E 05 3E 7E A3 26 52 1B AD 99";

    /** A command to try. The size is that of its return parameters after the status. */
    private record Trial(Opcode opcode, String parameters, int size) {}

    private static final List<Trial> TRIALS = List.of(
            new Trial(Opcode.READ_LOCAL_VERSION_INFORMATION, "", 8),
            new Trial(Opcode.READ_LOCAL_SUPPORTED_FEATURES, "", 8),
            new Trial(Opcode.READ_BUFFER_SIZE, "", 7),
            new Trial(Opcode.READ_BD_ADDR, "", 6),
            new Trial(Opcode.READ_LOCAL_NAME, "", 248),
            new Trial(Opcode.WRITE_PAGE_TIMEOUT, "00 20", 0),
            new Trial(Opcode.WRITE_SCAN_ENABLE, "00", 0),
            new Trial(Opcode.LE_READ_BUFFER_SIZE, "", 3),
            new Trial(Opcode.LE_READ_LOCAL_SUPPORTED_FEATURES, "", 8),
            new Trial(Opcode.LE_READ_SUPPORTED_STATES, "", 8),
            new Trial(Opcode.LE_SET_RANDOM_ADDRESS, "01 02 03 04 05 C6", 0),
            new Trial(Opcode.LE_READ_TRANSMIT_POWER, "", 2),
            new Trial(Opcode.LE_READ_FILTER_ACCEPT_LIST_SIZE, "", 1),
            new Trial(Opcode.LE_ADD_DEVICE_TO_FILTER_ACCEPT_LIST, DEVICE, 0),
            new Trial(Opcode.LE_REMOVE_DEVICE_FROM_FILTER_ACCEPT_LIST, DEVICE, 0),
            new Trial(Opcode.LE_CLEAR_FILTER_ACCEPT_LIST, "", 0),
            new Trial(Opcode.LE_READ_RESOLVING_LIST_SIZE, "", 1),
            new Trial(Opcode.LE_ADD_DEVICE_TO_RESOLVING_LIST, DEVICE + " 00".repeat(32), 0),
            new Trial(Opcode.LE_REMOVE_DEVICE_FROM_RESOLVING_LIST, DEVICE, 0),
            new Trial(Opcode.LE_ENCRYPT, KEY_AND_TEXT, 16),
            new Trial(Opcode.LE_RAND, "", 8),
            new Trial(Opcode.LE_READ_SUGGESTED_DEFAULT_DATA_LENGTH, "", 4),
            new Trial(Opcode.LE_WRITE_SUGGESTED_DEFAULT_DATA_LENGTH, "1B 00 48 01", 0),
            new Trial(Opcode.LE_READ_MAXIMUM_DATA_LENGTH, "", 8),
            new Trial(Opcode.LE_SET_DEFAULT_PHY, "03 00 00", 0),
            new Trial(Opcode.LE_CREATE_CONNECTION_CANCEL, "", REFUSED),
            new Trial(Opcode.DISCONNECT, NO_LINK + "13", REFUSED),
            new Trial(Opcode.READ_RSSI, NO_LINK, REFUSED),
            new Trial(Opcode.READ_REMOTE_VERSION_INFORMATION, NO_LINK, REFUSED),
            new Trial(Opcode.LE_READ_REMOTE_FEATURES, NO_LINK, REFUSED),
            new Trial(Opcode.LE_CONNECTION_UPDATE, NO_LINK + "18 00 28 00 00 00 F4 01 00 00 00 00", REFUSED),
            new Trial(Opcode.LE_ENABLE_ENCRYPTION, NO_LINK + "00 ".repeat(26), REFUSED),
            new Trial(Opcode.LE_LONG_TERM_KEY_REQUEST_REPLY, NO_LINK + "00 ".repeat(16), REFUSED),
            new Trial(Opcode.LE_LONG_TERM_KEY_REQUEST_NEGATIVE_REPLY, NO_LINK, REFUSED),
            new Trial(Opcode.LE_SET_DATA_LENGTH, NO_LINK + "1B 00 48 01", REFUSED),
            new Trial(Opcode.LE_READ_PHY, NO_LINK, REFUSED),
            new Trial(Opcode.LE_SET_PHY, NO_LINK + "00 01 01 00 00", REFUSED));

    /**
     * The legacy commands. A chip refuses a mix of legacy and extended ones, so it gets the kind that a host would use.
     */
    private static final List<Trial> LEGACY_TRIALS = List.of(
            new Trial(Opcode.LE_READ_ADVERTISING_PHYSICAL_CHANNEL_TX_POWER, "", 1),
            new Trial(Opcode.LE_SET_SCAN_PARAMETERS, "00 10 00 10 00 00 01", 0),
            new Trial(Opcode.LE_SET_SCAN_ENABLE, "01 01", 0),
            new Trial(Opcode.LE_SET_SCAN_ENABLE, "00 00", 0));

    private static final List<Trial> EXTENDED_TRIALS = List.of(
            new Trial(Opcode.LE_READ_MAXIMUM_ADVERTISING_DATA_LENGTH, "", 2),
            new Trial(Opcode.LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS, "", 1),
            new Trial(Opcode.LE_SET_EXTENDED_SCAN_PARAMETERS, "00 01 01 00 10 00 10 00", 0),
            new Trial(Opcode.LE_SET_EXTENDED_SCAN_ENABLE, "01 01 00 00 00 00", 0),
            new Trial(Opcode.LE_SET_EXTENDED_SCAN_ENABLE, "00 00 00 00 00 00", 0));

    private static final List<Map.Entry<LeFeature, Opcode>> IMPLIED = List.of(
            Map.entry(LeFeature.ENCRYPTION, Opcode.LE_ENCRYPT),
            Map.entry(LeFeature.DATA_PACKET_LENGTH_EXTENSION, Opcode.LE_SET_DATA_LENGTH),
            Map.entry(LeFeature.EXTENDED_ADVERTISING, Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS),
            Map.entry(LeFeature.EXTENDED_ADVERTISING, Opcode.LE_SET_EXTENDED_SCAN_PARAMETERS),
            Map.entry(LeFeature.EXTENDED_ADVERTISING, Opcode.LE_EXTENDED_CREATE_CONNECTION),
            Map.entry(LeFeature.LE_2M_PHY, Opcode.LE_SET_PHY),
            Map.entry(LeFeature.LE_CODED_PHY, Opcode.LE_SET_PHY));

    private CommandCheck() {}

    static Finding run(Controller board) {
        ControllerInfo info = board.info();
        List<Trial> ofItsKind = info.supports(LeFeature.EXTENDED_ADVERTISING) ? EXTENDED_TRIALS : LEGACY_TRIALS;
        List<Trial> claimed = Stream.concat(TRIALS.stream(), ofItsKind.stream())
                .filter(trial -> info.supports(trial.opcode))
                .toList();
        if (claimed.isEmpty()) {
            return Finding.fail("Read Local Supported Commands claims nothing");
        }
        List<String> failures = new ArrayList<>();
        for (Trial trial : claimed) {
            Optional<String> problem = problem(board, trial);
            if (problem.filter(UNANSWERED::equals).isPresent() && Hang.isHung(board)) {
                failures.add("the first command that went unanswered is " + trial.opcode);
                return Finding.fail(String.join("; ", failures));
            }
            problem.ifPresent(what -> failures.add(trial.opcode + " is claimed but " + what));
        }
        IMPLIED.stream()
                .filter(rule -> info.supports(rule.getKey()) && !info.supports(rule.getValue()))
                .forEach(rule ->
                        failures.add("the feature " + rule.getKey() + " is claimed without " + rule.getValue()));
        long count = claimed.stream().map(Trial::opcode).distinct().count();
        return Finding.of(count + " claimed commands were tried, and all work", failures, List.of());
    }

    private static Optional<String> problem(Controller board, Trial trial) {
        Command command =
                Command.of(trial.opcode, Bytes.parseHex(trial.parameters)).withTimeout(REPLY_TIME);
        try {
            Reply reply = board.send(command).await();
            byte[] result = reply.returnParameters();
            if (trial.size == REFUSED ? reply.status() == HciStatus.UNKNOWN_COMMAND : !reply.isSuccess()) {
                return Optional.of("answers " + HciStatus.describe(reply.status()));
            } else if (result.length < trial.size) {
                return Optional.of("returns " + result.length + " bytes, not " + trial.size);
            } else if (trial.opcode == Opcode.LE_ENCRYPT && !Bytes.hex(result).equals(CIPHER_TEXT)) {
                return Optional.of("gets the specification's example wrong");
            } else if (trial.opcode == Opcode.LE_RAND
                    && Arrays.equals(result, board.send(command).await().returnParameters())) {
                return Optional.of("gives the same number twice");
            }
            return Optional.empty();
        } catch (ControllerException e) {
            if (e.kind() != ControllerException.Kind.COMMAND_TIMEOUT) {
                throw e;
            }
            return Optional.of(UNANSWERED);
        }
    }
}
