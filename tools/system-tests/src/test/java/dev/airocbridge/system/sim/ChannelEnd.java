package dev.airocbridge.system.sim;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One end of a credit-based channel: it owns the flow of SDUs towards the peer, and reads at a changing pace. */
final class ChannelEnd {
    private static final int PLAIN_PSM = 0x80;
    private static final int ENCRYPTED_PSM = 0x81;

    /** With one credit, each frame takes a round trip, and the audit does not wait for ever. */
    private static final int MOST_FRAMES_IN_A_BURST = 60;

    private final End end;
    private final L2capChannel channel;
    private final Flow flow;
    private final Dice dice;
    private final Journal journal;
    private final Claim claim = Claim.create();
    private @Nullable Registration listening;
    private int bytesWanted;
    private int longest = Flow.MIN_LENGTH;

    private ChannelEnd(End end, L2capChannel channel) {
        this.end = end;
        this.channel = channel;
        flow = new Flow(end, Flow.Kind.SDUS);
        dice = end.world.dice;
        journal = end.world.journal;
        end.channels.add(this);
        journal.note(end, channel.isEnhanced() ? "enhanced channel" : "LE channel");
        journal.require(
                channel.psm() == PLAIN_PSM
                        || end.isDamaged()
                        || end.connection.securityLevel().encrypted(),
                end,
                "let a plain link at a protected channel");
        channel.onCongestion(congested -> {
            if (!congested) {
                pump();
            }
            end.node.misbehave();
        });
        read();
        if (!end.world.isCalm()) {
            burst();
        }
    }

    static void listen(Node node) {
        for (int psm : new int[] {PLAIN_PSM, ENCRYPTED_PSM}) {
            ChannelOptions options = options(node.world.dice, psm == ENCRYPTED_PSM);
            node.host.listenForChannels(psm, options, channel -> {
                node.ends.stream()
                        .filter(end -> end.connection.channels().contains(channel))
                        .forEach(end -> new ChannelEnd(end, channel));
                node.misbehave();
            });
        }
    }

    private static ChannelOptions options(Dice dice, boolean encrypted) {
        return ChannelOptions.defaults()
                .withMtu(dice.oneOf(64, 600, 65_535, 65_535))
                .withMps(dice.oneOf(64, 100, 247, 1024))
                .withCredits(dice.oneOf(1, 3, 10, 1024))
                .withSecurity(encrypted ? SecurityLevel.ENCRYPTED : SecurityLevel.NONE);
    }

    static void open(End end) {
        if (!end.isLe()) {
            return;
        }
        Dice dice = end.world.dice;
        int psm = dice.oneOf(PLAIN_PSM, PLAIN_PSM, ENCRYPTED_PSM);
        ChannelOptions options = options(dice, dice.percent(30));
        end.attempt(
                        "open channels",
                        dice.percent(50)
                                ? end.connection.openChannel(psm, options).map(List::of)
                                : end.connection.openEnhancedChannels(psm, dice.between(1, 3), options))
                .thenAccept(opened -> opened.forEach(channel -> new ChannelEnd(end, channel)));
    }

    /** Sends on one of the connection's channels, open or closed, or else reconfigures or closes it. */
    static void use(End end) {
        if (end.channels.isEmpty()) {
            open(end);
            return;
        }
        ChannelEnd chosen = end.world.dice.oneOf(end.channels);
        int choice = end.world.dice.between(0, 9);
        if (choice == 0) {
            chosen.channel.close();
        } else if (choice == 1 && chosen.channel.isEnhanced()) {
            end.attempt("channel reconfiguration", chosen.channel.reconfigure(65_535, 1024));
        } else {
            chosen.burst();
        }
    }

    private void burst() {
        bytesWanted = dice.between(1, MOST_FRAMES_IN_A_BURST) * channel.sendMps();
        longest = Math.min(channel.sendMtu(), dice.oneOf(channel.sendMps(), 2 * channel.sendMps(), bytesWanted));
        pump();
    }

    private void pump() {
        SendResult result = SendResult.ACCEPTED;
        while (bytesWanted > 0 && result.isAccepted()) {
            byte[] sdu = flow.value(0, dice.between(Flow.MIN_LENGTH, longest));
            result = channel.tryClaim(sdu.length, claim);
            if (result.isAccepted() && dice.percent(5)) {
                claim.close();
            } else if (result.isAccepted()) {
                claim.put(0, sdu, 0, sdu.length).commit();
                flow.accept(1);
                bytesWanted -= Math.max(sdu.length, channel.sendMps());
            }
        }
        journal.require(result != SendResult.TOO_LONG, flow, "an SDU within sendMtu() was too long");
        if (result != SendResult.CONGESTED) {
            bytesWanted = 0;
            journal.track(flow, "channel flush", channel.flush());
        }
    }

    /** For a while it listens, takes a few SDUs or does nothing. Once the faults have ended it listens for good. */
    private void read() {
        if (listening != null) {
            listening.close();
            listening = null;
        }
        if (end.world.isCalm() || dice.percent(40)) {
            listening = channel.onSdu(end::onValue);
        } else {
            byte[] buffer = new byte[channel.receiveMtu()];
            for (int left = dice.between(0, 3); left > 0; left--) {
                int length = channel.receive(buffer, Duration.ZERO);
                if (length >= 0) {
                    journal.count("SDUs that waited", 1);
                    end.receive(Value.of(Arrays.copyOf(buffer, length)));
                }
            }
        }
        if (!end.world.isCalm()) {
            end.world.clock.schedule(dice.upToMillis(1500), this::read);
        }
    }

    boolean isDrained() {
        return bytesWanted <= 0 && (!channel.isOpen() || flow.missing() == 0);
    }

    /** Either all has arrived, or the channel says that it was cut short. */
    void audit() {
        journal.count("channel stalls", channel.metric(ChannelMetric.STALLS));
        journal.require(bytesWanted <= 0 && !channel.isCongested(), flow, "the congestion never ended");
        if (channel.isOpen()) {
            journal.require(flow.missing() == 0, flow, flow.missing() + " SDUs never arrived");
        } else {
            journal.require(channel.trySend(new byte[1]) == SendResult.CLOSED, flow, "a closed channel took an SDU");
        }
        end.connection.warnings().stream()
                .filter(warning -> warning.message().contains("credit-based"))
                .forEach(warning -> journal.violate(flow, warning.message()));
    }
}
