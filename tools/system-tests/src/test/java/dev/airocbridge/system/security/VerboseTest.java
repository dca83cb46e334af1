package dev.airocbridge.system.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.CommandAccess;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code --verbose} prints. It takes a JVM of its own, since the logging library reads its settings once. */
class VerboseTest {
    private static final List<String> PAIRINGS = List.of("legacy", "secure", "bredr");

    @TempDir
    static Path folder;

    private static String log;

    /** Runs a command with the option, and then each kind of pairing and some retries under the log that it has turned on. */
    public static void main(String[] args) throws IOException {
        PrintWriter err = new PrintWriter(System.err, true);
        CommandAccess.run(err, err, "probe", "--port", "emulator", "--init-baud", "921600", "--verbose");
        for (String kind : PAIRINGS) {
            try (SecureRig rig = new SecureRig(Files.createDirectory(Path.of(args[0], kind)))) {
                rig.withKeyboards();
                rig.transport = kind.equals("bredr") ? Transport.BR_EDR : Transport.LE;
                rig.central.options = rig.central.options.withSecureConnections(!kind.equals("legacy"));
                rig.startBonded();
                rig.encrypt();
                err.println("data begins");
                for (int i = 0; i < 20; i++) {
                    rig.central.link.client().read(rig.handle(SecureRig.SECRET)).await();
                }
                err.println("data ends");
                rig.settled(rig.central.host.addToAcceptList(rig.central.link.peerIdentity()));
                rig.settled(rig.central.link.disconnect());
            }
        }
        try (SecureRig rig = new SecureRig(Path.of(args[0]))) {
            rig.central.board.faults().failNextLinks(1);
            rig.central
                    .board
                    .faults()
                    .command(Opcode.LE_SET_DATA_LENGTH)
                    .times(2)
                    .refuse(HciStatus.COMMAND_DISALLOWED);
            rig.start();
            rig.settled(rig.central.link.updateDataLength(100));
        }
    }

    @BeforeAll
    static void runVerbosely() throws IOException, InterruptedException {
        Path output = folder.resolve("log");
        int exit = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Dorg.slf4j.simpleLogger.showThreadName=false",
                        "-cp",
                        System.getProperty("java.class.path"),
                        VerboseTest.class.getName(),
                        folder.toString())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start()
                .waitFor();
        log = Files.readString(output);
        assertThat(exit).as(log).isZero();
    }

    @Test
    void startUpShowsEachSpeedAndCommand() {
        assertThat(log)
                .containsSubsequence(
                        "'airoc probe', on Java", "opened at 921600 baud", "no reply after", "set to 115200 baud")
                .containsSubsequence("(0x0C03), try 2", "changing the chip from 115200 to 3000000 baud")
                .containsPattern("(?m)^\\d+ DEBUG .*\\(0x1009\\): Success \\(0x00\\) in \\d+\\.\\d ms$");
    }

    @Test
    void linksAndPairingAreShown() {
        assertThat(log)
                .containsSubsequence(
                        "LE Connection Complete: Success",
                        "PAIRING_REQUEST",
                        "Encryption Change: Success",
                        "ENCRYPTION_INFORMATION",
                        "paired with",
                        "Disconnection Complete",
                        "PAIRING_DHKEY_CHECK",
                        "Link Key Notification");
    }

    @Test
    void retriesAreShown() {
        assertThat(log)
                .containsSubsequence(
                        "(0x3E)",
                        "failed to establish; attempt",
                        "(0x2022): Command Disallowed",
                        "(0x2022), try 2: Command Disallowed",
                        "(0x2022), try 3: Success");
    }

    @Test
    void dataIsNotLogged() {
        assertThat(Pattern.compile("data begins\\Rdata ends").matcher(log).results())
                .hasSameSizeAs(PAIRINGS);
    }

    @Test
    void noStoredKeyAndNoPasskeyIsShown() throws IOException {
        assertThat(log).contains("LE_ADD_DEVICE_TO_RESOLVING_LIST");
        String digits = log.toLowerCase(Locale.ROOT).replaceAll("[ :]", "");
        for (String kind : PAIRINGS) {
            List<byte[]> keys = new ArrayList<>();
            for (String end : List.of("central.json", "peripheral.json")) {
                Pattern.compile("\\p{XDigit}{32}")
                        .matcher(Files.readString(folder.resolve(kind).resolve(end)))
                        .results()
                        .map(MatchResult::group)
                        .forEach(key -> keys.add(Bytes.parseHex(key)));
            }
            assertThat(keys).as(kind).isNotEmpty();
            for (byte[] key : keys) {
                assertThat(digits)
                        .doesNotContain(
                                HexFormat.of().formatHex(key, 0, 6),
                                HexFormat.of().formatHex(Bytes.reversed(key), 0, 6));
                assertThat(log).doesNotContain(Base64.getEncoder().encodeToString(key));
            }
        }
        assertThat(log.replaceAll("(?m)^\\d+ ", "")).doesNotContain("19655");
    }
}
