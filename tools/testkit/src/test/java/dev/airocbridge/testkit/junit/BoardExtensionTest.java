package dev.airocbridge.testkit.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.host.BleHost;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs a user's tests in a JUnit of their own, and looks at what becomes of them. */
class BoardExtensionTest {
    private static final Address REAL = Address.parse("00:A0:50:0E:A1:01");

    @TempDir
    Path folder;

    @Disabled("run by the enclosing class")
    @BoardTest
    static class UsersTests {
        @Test
        void passes(BleHost host, Controller controller, Board board, @Peer Controller peer) {
            assertThat(host.controller()).isSameAs(controller);
            assertThat(controller.info().address())
                    .isEqualTo(board.address())
                    .isNotEqualTo(peer.info().address());
            assertThat(board.baud()).isEqualTo(3_000_000);
        }

        @Test
        void fails(Controller controller, @Peer Controller peer) {
            throw new AssertionError("as it should");
        }

        @Test
        void awaitsAFailure(BleHost host) {
            host.find(ScanOptions.defaults(), Duration.ofMillis(1)).await();
        }

        @Test
        void breaksHci(Controller controller) {
            controller
                    .send(Command.of(Opcode.LE_SET_ADVERTISING_ENABLE, (byte) 7))
                    .await();
        }

        @Test
        void hasTheNamedBoard(Controller controller) {
            assertThat(controller.info().address()).isEqualTo(REAL);
        }

        @RepeatedTest(2)
        void isPatched(Controller controller) {
            assertThat(controller.patchReport()).isPresent();
        }

        /** A board that was found in its loader is patched only once, so no later controller has a report. */
        @RepeatedTest(2)
        void runsThePatch(Controller controller) {
            assertThat(controller.info().version().hciRevision() & 0x0FFF).isEqualTo(291);
        }

        @Test
        void needsTheEmulator(Board board) {
            board.faults().hardwareError();
        }

        @Test
        void resets(Board board, BoardReset reset) {
            reset.restart(board.port(), BoardReset.Mode.DOWNLOAD);
            assertThat(board.bootMode()).isEqualTo(BootMode.DOWNLOAD);
        }

        @Test
        void needsAPeer(@Peer ControllerOptions peer) {
            assertThat(peer.capture()).isPresent();
        }

        @Test
        void hasTheSettings(Controller controller, Board board) {
            assertThat(board.chip().name()).isEqualTo("CYW43455");
            assertThat(board.isPatched()).isTrue();
            assertThat(board.baud()).isEqualTo(921_600);
            assertThat(controller.options().transport()).isEqualTo(TransportKind.H5);
        }
    }

    private TestExecutionSummary run(String name, String... settings) {
        Map<String, String> parameters = new HashMap<>();
        parameters.put("junit.jupiter.conditions.deactivate", "org.junit.*DisabledCondition");
        parameters.put("airoc.captures", folder.resolve("captures").toString());
        for (int i = 0; i < settings.length; i += 2) {
            parameters.put("airoc." + settings[i], settings[i + 1]);
        }
        Method method = Arrays.stream(UsersTests.class.getDeclaredMethods())
                .filter(each -> each.getName().equals(name))
                .findFirst()
                .orElseThrow();
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(selectMethod(UsersTests.class, method))
                                .enableImplicitConfigurationParameters(false)
                                .configurationParameters(parameters)
                                .build(),
                        listener);
        return listener.getSummary();
    }

    private static void assertPassed(TestExecutionSummary summary) {
        assertThat(summary.getFailures())
                .extracting(TestExecutionSummary.Failure::getException)
                .isEmpty();
        assertThat(summary.getTestsSucceededCount()).isEqualTo(1);
    }

    private List<Path> captures() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(".btsnoop"))
                    .sorted()
                    .toList();
        }
    }

    @Test
    void aTestThatPassesGetsEmulatedBoardsAndLeavesNothing() throws IOException {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        assertPassed(run("passes"));
        assertThat(folder.resolve("captures")).isEmptyDirectory();
    }

    @Test
    void aTestThatFailsLeavesBothCaptures() throws IOException {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        assertThat(run("fails").getTestsFailedCount()).isEqualTo(1);
        assertThat(captures()).hasSize(2).allSatisfy(file -> {
            assertThat(file.toString()).contains("UsersTests.fails");
            assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
                    .startsWith("btsnoop")
                    .contains("\1\3\14\0");
        });
    }

    @Test
    void aFailedAwaitNamesTheLineOfTheTest() {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        Throwable failure = run("awaitsAFailure").getFailures().get(0).getException();
        assertThat(failure).isInstanceOf(DeadlineException.class);
        assertThat(failure.getStackTrace()[1].toString())
                .containsPattern("awaitsAFailure\\(BoardExtensionTest.java:\\d+");
    }

    @Test
    void aBreachOfHciFailsTheTestAndKeepsTheCapture() throws IOException {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        assertThat(run("breaksHci").getFailures().get(0).getException()).hasMessageContaining("broke the rules");
        assertThat(captures()).hasSize(1);
    }

    @Test
    void theSettingsReachTheBoard() throws IOException {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        String patch = Files.write(folder.resolve("p.hcd"), Images.patch(100)).toString();
        assertPassed(run("hasTheSettings", "chip", "43455", "transport", "h5", "baud", "921600", "firmware", patch));
        assertThat(run("passes", "baud", "fast").getFailures().get(0).getException())
                .hasMessageContaining("airoc.baud cannot be 'fast'");
    }

    @Test
    void aNamedPortIsUsedAndTestsThatItCannotServeAreSkipped() {
        assumeTrue(Emulator.supportsPtys() && System.getenv("AIROC_PEER_PORT") == null);
        try (Emulator emulator = Emulator.realTime()) {
            Port pty = emulator.addBoard(BoardOptions.builder().address(REAL).build())
                    .openPty();
            assertPassed(run("hasTheNamedBoard", "port", pty.name()));
            assertThat(run("needsTheEmulator", "port", pty.name()).getTestsAbortedCount())
                    .isEqualTo(1);
            assertThat(run("needsAPeer", "port", pty.name()).getTestsAbortedCount())
                    .isEqualTo(1);
        }
    }

    @Test
    void aTestCanResetItsEmulatedBoard() {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        assertPassed(run("resets"));
    }

    @Test
    void aBoardOfTheBoardsFileIsResetBeforeTheTest() throws IOException {
        assumeTrue(Emulator.supportsPtys() && System.getenv("AIROC_PORT") == null);
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard(BoardOptions.builder().address(REAL).build());
            board.restart(BootMode.OFF);
            board.writeResetScript(folder.resolve("reset"));
            Path file = Files.writeString(
                    folder.resolve("boards.ini"),
                    "[a]\nreset-command = sh reset\nport = " + board.openPty().name());
            assertPassed(run("hasTheNamedBoard", "board", "a", "boards-file", file.toString()));
        }
    }

    @Test
    void theCommandsDefaultBoardCountsOnlyWhereAPortWouldBeMissing() throws IOException {
        Path file = Files.writeString(folder.resolve("boards.ini"), "[a]\nport = COM5");
        Map<String, String> environment =
                new HashMap<>(Map.of("AIROC_BOARD", "a", "AIROC_BOARDS_FILE", file.toString()));
        Settings settings = new Settings(key -> Optional.empty(), environment::get);
        assertThat(settings.isEmulated()).isTrue();
        environment.put("AIROC_HARDWARE", "true");
        assertThat(settings.board(false).get("port")).contains("COM5");
    }

    @Test
    void aFirstPatchThatFailsLeavesItsCaptureAndFailsOneTestOnly() throws IOException {
        assumeTrue(Emulator.supportsPtys() && System.getenv("AIROC_PEER_PORT") == null);
        String patch = Files.write(folder.resolve("p.hcd"), Images.patch(100)).toString();
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard();
            board.faults().command(Opcode.WRITE_RAM).times(1).refuse(0x12);
            TestExecutionSummary summary =
                    run("runsThePatch", "port", board.openPty().name(), "firmware", patch);
            assertThat(List.of(summary.getTestsFailedCount(), summary.getTestsSucceededCount(), (long)
                            captures().size()))
                    .as("failures, successes and captures")
                    .containsExactly(1L, 1L, 1L);
        }
    }

    @Test
    void aHardwareRunWithoutAPortFailsRatherThanEmulates() {
        assumeTrue(System.getenv("AIROC_PORT") == null);
        assertThat(run("passes", "hardware", "true").getFailures().get(0).getException())
                .hasMessageContaining("-Dairoc.port=");
    }

    @Test
    void aParameterWinsOverTheEnvironmentUnlessItIsEmpty() {
        Map<String, String> parameters = Map.of("airoc.port", "COM5", "airoc.peer-port", " ");
        Settings settings = new Settings(
                key -> Optional.ofNullable(parameters.get(key)),
                Map.of("AIROC_PORT", "COM1", "AIROC_PEER_PORT", "COM7")::get);
        assertThat(settings.get("port")).contains("COM5");
        assertThat(settings.get("peer-port")).contains("COM7");
    }
}
