package dev.airocbridge.system.limits;

import dev.airocbridge.att.SendResult;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Credit-based channels, driven past each of their limits. */
final class ChannelProbes {
    private static final int PSM = 0x80;
    private static final ChannelOptions DEFAULTS = ChannelOptions.defaults();
    private static final Duration MINUTE = Duration.ofMinutes(1);

    private ChannelProbes() {}

    static List<Probe> all() {
        return List.of(
                Hosts.probe("SDU", "OK: 65535 bytes unchanged, TOO_LONG$", ChannelProbes::sendTheLongest),
                Hosts.probe("channel's send queue", "OK: 2048, CONGESTED$", hosts -> {
                    listen(hosts, DEFAULTS);
                    L2capChannel channel = hosts.toPeripheral.openChannel(PSM).await();
                    int accepted = 0;
                    while (channel.trySend(new byte[20]).isAccepted()) {
                        accepted++;
                    }
                    return accepted + ", " + channel.trySend(new byte[20]);
                }),
                Hosts.probe("unread SDUs", "OK: 1024 wait, ATT works, then 1100 arrive$", ChannelProbes::readLate),
                channels("channels on a PSM", "OK: 16, .*no resources", DEFAULTS),
                channels("channels on a link", "OK: 64, all 64 channel identifiers", DEFAULTS.withMaxChannels(64)),
                new Probe(
                        "channel's MPS, option",
                        "OK: 1, .*23 to 1024",
                        () -> StackProbes.untilRefused(List.of(1024, 1025), DEFAULTS::withMps)),
                new Probe(
                        "channel's credits, option",
                        "OK: 1, .*1 to 65535",
                        () -> StackProbes.untilRefused(List.of(65_535, 65_536), DEFAULTS::withCredits)));
    }

    private static Pending<L2capChannel> listen(Hosts hosts, ChannelOptions options) {
        Pending<L2capChannel> first = hosts.peripheral.newPending();
        hosts.peripheral.listenForChannels(PSM, options, first::complete);
        return first;
    }

    private static String sendTheLongest(Hosts hosts) {
        Pending<L2capChannel> reader = listen(hosts, DEFAULTS);
        L2capChannel channel = hosts.toPeripheral.openChannel(PSM).await();
        byte[] sent = new byte[65_535];
        byte[] received = new byte[sent.length];
        new Random(1).nextBytes(sent);
        channel.trySend(sent).check();
        SendResult longer = channel.trySend(new byte[65_536]);
        int length = reader.await().receive(received, MINUTE);
        return length + " bytes " + (Arrays.equals(sent, received) ? "unchanged, " : "changed, ") + longer;
    }

    private static String readLate(Hosts hosts) {
        Pending<L2capChannel> accepted = listen(hosts, DEFAULTS);
        L2capChannel channel = hosts.toPeripheral.openChannel(PSM).await();
        for (int i = 0; i < 1100; i++) {
            channel.trySend(new byte[20]).check();
        }
        hosts.clock.sleep(Duration.ofSeconds(20));
        L2capChannel reader = accepted.await();
        long waiting = reader.metric(ChannelMetric.SDUS_RECEIVED);
        hosts.toPeripheral.client().read(Hosts.HANDLE).await();
        int read = 0;
        while (reader.receive(new byte[20], Duration.ofSeconds(2)) == 20) {
            read++;
        }
        return waiting + " wait, ATT works, then " + read + " arrive";
    }

    /** An SDU of two frames makes the sender and the reader take their buffers, which must all fit the heap. */
    private static Probe channels(String name, String expected, ChannelOptions options) {
        return Hosts.probe(name, expected, hosts -> {
            hosts.peripheral.listenForChannels(PSM, options, channel -> {});
            return StackProbes.untilRefused(Collections.nCopies(65, PSM), psm -> {
                L2capChannel channel = hosts.toPeripheral.openChannel(psm).await();
                channel.trySend(new byte[300]).check();
                channel.flush().await();
            });
        });
    }
}
