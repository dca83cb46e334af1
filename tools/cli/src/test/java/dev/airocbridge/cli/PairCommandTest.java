package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIf("dev.airocbridge.emulator.Emulator#supportsPtys")
class PairCommandTest {
    private RemoteDevice device;

    @TempDir
    Path state;

    @BeforeEach
    void switchOn() {
        device = new RemoteDevice(state);
    }

    @AfterEach
    void switchOff() {
        device.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBondIsMadeThenCheckedAndReplacedOnlyWhenAsked(boolean bredr) {
        device.host.acceptBredr().await();
        String pair = "pair --peer " + device.host.address() + (bredr ? " --bredr" : "");
        assertThat(device.output(pair)).contains("security  encrypted", "bond      new, in " + state);
        JsonNode again = device.run(pair + " --json").json();
        assertThat(again.get("bonded").asBoolean()).isTrue();
        assertThat(again.get("paired").asBoolean()).isFalse();

        assertThat(device.host.forget(device.own.address()).await()).isTrue();
        Cli.Result lost = device.run(pair);
        assertThat(lost.exit()).isEqualTo(1);
        assertThat(lost.err()).contains("lost its keys", "--replace-bonds");
        assertThat(device.output(pair + " --replace-bonds")).contains("bond      new");
        assertThat(Cli.run("bonds", "--state-dir", state).out())
                .containsSubsequence(device.host.address().toString(), bredr ? "BR/EDR" : "LE", "encrypted");
    }

    @Test
    void aDemandThatThePeerCannotMeetStoresNothing() {
        Cli.Result result = device.run("pair --peer Sensor --security authenticated");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("allow only Just Works");
        assertThat(Cli.run("bonds", "--state-dir", state).out()).startsWith("no bonds");
    }

    @Test
    void onlyTheRightPasskeyAuthenticates() {
        PairingAgent label = new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return IoCapability.DISPLAY_ONLY;
            }

            @Override
            public OptionalInt fixedPasskey(Address peer) {
                return OptionalInt.of(12_345);
            }
        };
        HostOptions options =
                HostOptions.defaults().withSecurity(SecurityOptions.defaults().withAgent(label));
        try (BleHost lock = BleHost.open(ControllerOptions.of(device.addBoard().port()), options)) {
            lock.advertise(Advertising.of("Lock")).await();
            JsonNode result = device.run(
                            "pair --peer Lock --passkey 012345 --legacy-pairing --max-key-size 12 --no-bonding --json")
                    .json();
            assertThat(result.toString())
                    .contains("\"bonded\":false,\"authenticated\":true,\"secure_connections\":false,\"key_size\":12");

            Cli.Result wrong = device.run("pair --peer Lock --passkey 012346");
            assertThat(wrong.exit()).isEqualTo(1);
            assertThat(wrong.err()).contains("does not match");
        }
    }

    @Test
    void pairingOverBredrNeedsNoAtt() {
        List<Connection> attChannels = new CopyOnWriteArrayList<>();
        device.host.onConnection(attChannels::add);
        device.host.acceptBredr().await();

        assertThat(device.output("pair --bredr --peer " + device.host.address()))
                .contains("bond      new");
        assertThat(attChannels).isEmpty();
    }

    @Test
    void aPlainLinkMentionsTheBondThatItDidNotUse() {
        device.output("pair --peer Sensor");

        Cli.Result result = device.run("gatt subscribe --peer Sensor --uuid 2a19 --seconds 0.1");

        assertThat(result.err()).contains("the stored bond was not used", "--security encrypted");
    }

    @Test
    void streamKeepsItsBondInTheStateDirectory() {
        Board board = device.addBoard();
        String port = board.openPty().name();
        for (String bond : List.of("new", "unchanged")) {
            try (Cli stream =
                    Cli.start("stream", "--port", port, "--state-dir", state.resolve("stream"), "--passkey", 123456)) {
                stream.awaitText("advertising");
                assertThat(device.output("pair --passkey 123456 --peer " + board.address() + "/public"))
                        .contains("authenticated", "bond      " + bond);
                stream.stop();
            }
        }
    }
}
