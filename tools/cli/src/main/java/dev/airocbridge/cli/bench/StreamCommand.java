package dev.airocbridge.cli.bench;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.bench.ChannelStream;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.StreamLink;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.TputStream;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.RecoveryMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.event.JsonLinesMixin;
import dev.airocbridge.cli.gatt.PhyRequest;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc stream}. */
@Command(
        name = "stream",
        description = "Advertise as TPUT and, once subscribed, notify without end.",
        footer = {
            "%nEach value starts with a 32-bit little-endian count from 0. Ctrl-C ends it.",
            "It also sends them on any L2CAP channel that a central opens on its PSM, for 'bench --l2cap'.",
            "%nExamples:",
            "  airoc stream --port /dev/ttyUSB0",
            "  airoc stream --port COM5 --size 20 --recover --metrics-port 9400"
        })
final class StreamCommand extends Job {
    private static final String KEEP = "keep";

    /** A longer name would be advertised in part, and so not be found by --peer. */
    private static final int LONGEST_NAME = 29;

    @Mixin
    private ControllerMixin board;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "Advertise this name, up to 29 bytes, to tell the board from others. Default: TPUT.")
    private String name = TputService.NAME;

    @Option(names = "--size", paramLabel = "N", description = "Bytes in each value, 4 to 512. Default: 244.")
    private int size = 244;

    @Option(names = "--no-pack", description = "Never pack values into Multiple Handle Value Notifications.")
    private boolean noPack;

    @Option(
            names = "--phy",
            paramLabel = "PHY",
            description =
                    "Ask for 1M, 2M, coded, coded-s2 or coded-s8 once the central has subscribed, or 'keep' to ask for"
                            + " none. Default: 2M.")
    private String phy = "2M";

    @Option(
            names = "--data-length",
            paramLabel = "BYTES",
            description = "Ask for LE packets of up to 27 to 251 bytes, or 'keep' to ask for nothing. Default: 251.")
    private String dataLength = "251";

    @Mixin
    private ChannelMixin channel;

    @Mixin
    private JsonLinesMixin lines;

    @Mixin
    private RecoveryMixin recovery;

    @Mixin
    private SecurityMixin security;

    @Override
    public int run() {
        Require.inRange("--size", size, NumberedValues.MIN_LENGTH, channel.longestValue());
        Channel offer = channel.channel();
        Require.inRange("the bytes of --name", name.getBytes(StandardCharsets.UTF_8).length, 1, LONGEST_NAME);
        StreamLink link = link();
        lines.log();
        BleHost host = board.host(
                recovery.apply(board.fastOptions()),
                HostOptions.defaults().withPacking(!noPack).withSecurity(security.peripheralOptions(board.stateDir())));
        lines.watch(host);
        host.onConnection(security::secure);
        ChannelOptions options = ChannelOptions.defaults().withMps(offer.mps()).withCredits(offer.credits());
        ChannelStream.listen(host, offer.psm(), options.withSecurity(security.level()), size, err()::println);
        try {
            TputStream.run(host, name, size, link, line -> {
                err().println(line);
                // Its first line says that it advertises.
                lines.ready(() -> Events.ready(host.address()).put("name", name));
            });
        } catch (CancellationException stopped) {
            long sent = host.metric(AttMetric.NOTIFICATIONS_SENT) + host.metric(ChannelMetric.SDUS_SENT);
            if (lines.isOn()) {
                return lines.finish(Json.object().put("values_sent", sent));
            } else if (json) {
                print(Json.object().put("values_sent", sent));
            } else {
                out().println(sent + " values sent");
            }
        }
        return Exit.OK;
    }

    private StreamLink link() {
        boolean keepsLength = dataLength.equalsIgnoreCase(KEEP);
        Require.that(keepsLength || dataLength.matches("\\d{1,9}"), "--data-length must be 27 to 251, or " + KEEP);
        Optional<PhyRequest> request = phy.equalsIgnoreCase(KEEP)
                ? Optional.empty()
                : Optional.of(PhyRequest.parse("--phy, unless it is keep,", phy));
        return new StreamLink(
                request.map(PhyRequest::phy),
                request.map(PhyRequest::coding),
                keepsLength ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(dataLength)));
    }
}
