package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.channel.ChannelException;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.host.Connection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A session's L2CAP credit-based channel. The peripheral listens for it, and the central opens it. */
final class ChannelSide {
    private static final int PSM_NOT_SUPPORTED = 0x0002;

    private final Rig rig;
    private final Plan plan;
    private final Settings settings;
    private final Channel offer;

    private @Nullable Pending<L2capChannel> accepted;
    private @Nullable Registration listening;
    private @Nullable L2capChannel atCentral;
    private @Nullable L2capChannel atPeripheral;

    /** The most credits that the peer was seen to allow. It may grant more than it began with. */
    private int peerCredits;

    /** Starts to listen, if the peripheral is ours. */
    ChannelSide(Rig rig, Plan plan, Settings settings) {
        this.rig = rig;
        this.plan = plan;
        this.settings = settings;
        this.offer = plan.channel();
        if (rig.peripheral != null) {
            accepted = rig.peripheral.host().newPending();
            listening = rig.peripheral
                    .host()
                    .listenForChannels(
                            offer.psm(),
                            options(settings.mode().centralSends()
                                    || plan.selection().assumed() != ProtocolKind.TPUT),
                            accepted::complete);
        }
    }

    /** A far end such as "airoc stream" sends whether or not we measure that. One credit and no reader stop it. */
    private ChannelOptions options(boolean reads) {
        return ChannelOptions.defaults()
                .withMtu(settings.channelMtu())
                .withMps(offer.mps())
                .withCredits(reads || !rig.hasRemoteEnd() ? offer.credits() : 1);
    }

    /** Opens the channel, or waits for a remote central to. */
    void open(Connection connection, boolean centralReads) {
        try {
            if (rig.central != null) {
                atCentral = rig.await(connection.openChannel(
                        offer.psm(), options(centralReads).withSecurity(plan.security())));
            }
            if (accepted != null) {
                Pending<L2capChannel> coming = accepted;
                rig.awaitUntil(
                        () -> coming.isDone() || !connection.isOpen(),
                        plan.timeout(),
                        "the central opened no channel on PSM " + offer.psm());
                if (!coming.isDone()) {
                    throw rig.await(connection.closed()).cause();
                }
                atPeripheral = coming.await();
            }
        } catch (ChannelException refused) {
            throw refused.result().orElse(0) == PSM_NOT_SUPPORTED
                    ? new BluetoothException(refused.getMessage() + ". Give the peer's PSM with --psm.", refused)
                    : refused;
        } finally {
            if (listening != null) {
                listening.close();
            }
        }
        checkOpen();
    }

    /** Our end of the channel, or the central's if both are ours. */
    L2capChannel first() {
        return Objects.requireNonNull(atCentral != null ? atCentral : atPeripheral);
    }

    /** The size of the SDUs that we send. */
    int size() {
        return settings.sduSizeFor(first().sendMtu(), first().sendMps());
    }

    L2capChannel end(boolean central) {
        return Objects.requireNonNull(central ? atCentral : atPeripheral);
    }

    /** Throws if the channel has closed. Called at each tick, so it also keeps an eye on the peer's credits. */
    void checkOpen() {
        if (!first().isOpen()) {
            throw new BluetoothException("the peer closed the channel");
        }
        peerCredits = Math.max(peerCredits, first().sendCredits());
    }

    /** The link with what the receiver of a stream allows. */
    Link inForce(Link link, Stream stream) {
        L2capChannel end = first();
        return stream.to() == null
                ? link.withValues(link.size(), end.sendMtu(), false)
                        .on(new Channel(offer.psm(), end.sendMps(), Math.max(1, peerCredits)))
                : link.withValues(link.size(), end.receiveMtu(), false).on(offer);
    }
}
