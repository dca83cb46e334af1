package dev.airocbridge.system.interop;

import static dev.airocbridge.system.interop.Workspace.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.PeerWarning;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Linux's {@code l2test} sends to our channels and checks what they send, in both roles. It accepts both forms, but opens
 * only the LE one: with {@code -X ext-flowctl} it reads a socket option that the kernel refuses on LE, and stops.
 */
@Interop
class ChannelsIT {
    private static final int SDUS = 6;
    private static final int SIZE = 2000;

    /** Fewer credits than one SDU needs, so that Linux depends on our returning them. */
    private static final ChannelOptions OPTIONS =
            ChannelOptions.defaults().withMps(100).withCredits(12);

    private static LinuxPeer linux;

    /** Each case has PSMs of its own, in case a listener of an earlier one is still ending. */
    private static int nextPsm = 0x80;

    private final List<PeerWarning> warnings = new CopyOnWriteArrayList<>();
    private BleHost host;

    @BeforeAll
    static void boot() {
        linux = LinuxPeer.withControllers(1);
        linux.run("for setting in 'le on' 'bredr off' 'io-cap 3' 'connectable on' 'power on'; do"
                + " : | btmgmt $setting; done");
    }

    @AfterAll
    static void shutDown() {
        linux.close();
    }

    @BeforeEach
    void open() {
        host = BleHost.open(ControllerOptions.of(linux.controller(0).toString()));
        host.onWarning(warnings::add);
    }

    @AfterEach
    void close() {
        host.close();
        assertThat(warnings).isEmpty();
    }

    /** Linux's request for the protected channel is refused at first, so it must understand our result. */
    @Test
    void linuxOpensChannelsAsTheCentralAndPairsForOne() {
        int toLinux = nextPsm++;
        int fromLinux = nextPsm++;
        Pending<L2capChannel> sending = host.newPending();
        Pending<L2capChannel> receiving = host.newPending();
        host.listenForChannels(toLinux, OPTIONS, sending::complete);
        host.listenForChannels(fromLinux, OPTIONS.withSecurity(SecurityLevel.ENCRYPTED), receiving::complete);
        host.advertise(Advertising.of("airoc")).await();

        try (Program btmgmt = linux.start("btmgmt --index 0");
                Program receiver = l2test("-u " + linux.controllerAddress(0), toLinux)) {
            btmgmt.send("info").await("current settings");
            receiver.await("Receiving");
            send(sending.await(PATIENCE), false, receiver);
            try (Program sender = l2test("-s " + linux.controllerAddress(0), fromLinux)) {
                btmgmt.await("Accept pairing");
                btmgmt.send("yes");
                sender.await("Sending");
                receive(receiving.await(PATIENCE), false);
                assertThat(host.connections().get(0).securityLevel().encrypted())
                        .isTrue();
            }
        }
    }

    @ParameterizedTest(name = "enhanced {0}")
    @ValueSource(booleans = {false, true})
    void weOpenChannelsAsTheCentral(boolean enhanced) {
        int toLinux = nextPsm++;
        int fromLinux = nextPsm++;
        linux.run(": | btmgmt advertising on");
        try (Program receiver = l2test("-r", toLinux);
                Program sender = l2test("-w", fromLinux)) {
            receiver.await("Waiting for connection");
            sender.await("Waiting for connection");
            Connection link = host.connect(Address.parse(linux.address())).await(PATIENCE);
            send(open(link, toLinux, enhanced), enhanced, receiver);
            receive(open(link, fromLinux, enhanced), enhanced);
        } finally {
            linux.run(": | btmgmt advertising off");
        }
    }

    /** A sender keeps its channel open, since closing it would discard what waits for our credits. */
    private static Program l2test(String mode, int psm) {
        return linux.start(
                "l2test -V le_public -P %d -I %d -b %d -N %d -g 120000 %s".formatted(psm, SIZE, SIZE, SDUS, mode));
    }

    private static L2capChannel open(Connection link, int psm, boolean enhanced) {
        return enhanced
                ? link.openEnhancedChannels(psm, 1, OPTIONS).await(PATIENCE).get(0)
                : link.openChannel(psm, OPTIONS).await(PATIENCE);
    }

    private static void send(L2capChannel channel, boolean enhanced, Program receiver) {
        assertThat(channel.isEnhanced()).isEqualTo(enhanced);
        assertThat(channel.sendMtu()).isEqualTo(SIZE);
        for (int n = 0; n < SDUS; n++) {
            channel.send(sdu(n), PATIENCE).check();
        }
        for (int n = 0; n < SDUS; n++) {
            receiver.await(SIZE + " bytes in");
        }
        assertThat(receiver.output()).doesNotContain("mismatch");

        channel.send(sdu(99), PATIENCE).check(); // which shows that l2test does check
        receiver.await("seq mismatch: " + SDUS + " -> 99");
    }

    private static void receive(L2capChannel channel, boolean enhanced) {
        assertThat(channel.isEnhanced()).isEqualTo(enhanced);
        Workspace.await(
                () -> channel.metric(ChannelMetric.SDUS_RECEIVED) > 0 && channel.receiveCredits() == 0,
                () -> "Linux did not use up its credits");
        assertThat(channel.metric(ChannelMetric.SDUS_RECEIVED)).isEqualTo(1);
        byte[] buffer = new byte[SIZE];
        for (int n = 0; n < SDUS; n++) {
            assertThat(channel.receive(buffer, PATIENCE)).isEqualTo(SIZE);
            assertThat(buffer).isEqualTo(sdu(n));
        }
    }

    /** What l2test sends and expects: a number, the length, and a filler. */
    private static byte[] sdu(int number) {
        byte[] sdu = new byte[SIZE];
        Arrays.fill(sdu, (byte) 0x7F);
        Bytes.put32(sdu, 0, number);
        Bytes.put16(sdu, 4, SIZE);
        return sdu;
    }
}
