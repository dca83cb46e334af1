package dev.airocbridge.bench.run;

import dev.airocbridge.att.EattOptions;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Request;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.Rate;
import dev.airocbridge.bench.result.Choice;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Asks for a run's link settings, and reads back what came of it. A refusal is noted, and the run goes on. */
final class Negotiation {
    private static final int EDR_2M_FEATURE = 25;
    private static final int EDR_3M_FEATURE = 26;
    private static final Duration SET_UP_INTERVAL = Duration.ofMillis(30);
    private static final double LONGEST_SET_UP_INTERVAL_MS = 100;

    private final Rig rig;
    private final Plan plan;
    private Settings settings;
    private final List<String> refusals = new ArrayList<>();
    private boolean peerLacks2M;

    Negotiation(Rig rig, Plan plan, Settings settings) {
        this.rig = rig;
        this.plan = plan;
        this.settings = settings;
    }

    /** Takes the mode that the peer's protocol has decided. The link is asked for the same either way. */
    void changeTo(Settings decided) {
        settings = decided;
    }

    /** As the central, begins to keep an interval that the user gave, and says which one to connect with. */
    ConnectionParameters firstParameters() {
        boolean given = settings.intervalMs() != Settings.AUTOMATIC;
        rig.intervalKeeper()
                .ifPresent(keeper -> keeper.keep(given ? parameters().minInterval() : null));
        return isSetUpAtAnotherInterval() ? ConnectionParameters.ofInterval(SET_UP_INTERVAL) : parameters();
    }

    /** Discovery and pairing take some fifty connection events, which at a long interval would outlast the run. */
    boolean isSetUpAtAnotherInterval() {
        return plan.isLe() && rig.central != null && settings.intervalToAsk() > LONGEST_SET_UP_INTERVAL_MS;
    }

    private ConnectionParameters parameters() {
        return ConnectionParameters.ofInterval(Duration.ofNanos(Math.round(settings.intervalToAsk() * 1e6)));
    }

    void askForInterval(Connection connection) {
        tolerate("interval", connection.updateParameters(parameters()));
    }

    /** Reads the peer's LE features when another PHY is measured, to decide whether to advise the 2M PHY. */
    void askWhetherPeerHas2M(Connection connection) {
        if (rig.hasRemoteEnd() && settings.phy() != Radio.LE_2M) {
            try {
                peerLacks2M = !LeFeature.LE_2M_PHY.isIn(rig.await(connection.readRemoteFeatures()));
            } catch (HciException unknown) {
                peerLacks2M = true;
            }
        }
    }

    void askForPhy(Connection connection) {
        tolerate(
                "PHY",
                switch (settings.phy()) {
                    case LE_1M -> connection.updatePhy(Phy.LE_1M);
                    case CODED_S2 -> connection.updatePhy(Phy.Coding.S2);
                    case CODED_S8 -> connection.updatePhy(Phy.Coding.S8);
                    default -> connection.updatePhy(Phy.LE_2M);
                });
    }

    /** Each side chooses the length of the packets that it sends. */
    void askForDataLength(Connection connection) {
        tolerate("data length", connection.updateDataLength(plan.dataLength()));
    }

    private void tolerate(String what, Pending<?> request) {
        try {
            rig.await(request);
        } catch (HciException refused) {
            refusals.add("The " + what + " was refused: " + refused.getMessage() + ".");
        }
    }

    /** The PHY in force. HCI does not report the Coded PHY's coding, so it is assumed to be the one asked for. */
    Radio radio(Connection connection, boolean sending) {
        if (!plan.isLe()) {
            long features = rig.stations().stream()
                    .mapToLong(station -> station.controller().info().lmpFeatures())
                    .reduce(-1, (one, other) -> one & other);
            if ((features >>> EDR_3M_FEATURE & 1) != 0) {
                return Radio.EDR_3M;
            }
            return (features >>> EDR_2M_FEATURE & 1) != 0 ? Radio.EDR_2M : Radio.BASIC_RATE;
        }
        return switch (sending ? connection.phy().tx() : connection.phy().rx()) {
            case LE_1M -> Radio.LE_1M;
            case LE_2M -> Radio.LE_2M;
            case LE_CODED -> settings.phy() == Radio.CODED_S2 ? Radio.CODED_S2 : Radio.CODED_S8;
        };
    }

    int dataLength(Connection connection, boolean sending) {
        Radio radio = radio(connection, sending);
        if (!plan.isLe()) {
            return radio.maxPayload();
        }
        DataLength length = connection.dataLength();
        int micros = sending ? length.txMicros() : length.rxMicros();
        int byTime = radio.payloadWithin(micros, connection.securityLevel().encrypted());
        return Math.min(sending ? length.txOctets() : length.rxOctets(), Math.max(DataLength.MIN_OCTETS, byTime));
    }

    double intervalMs(Connection connection) {
        return plan.isLe() ? connection.timing().interval().toNanos() / 1e6 : 0;
    }

    /**
     * What the run asked for, with the defaults filled in.
     *
     * @param link what is in force, for the settings that nobody can ask for
     */
    Request request(Link link) {
        boolean le = plan.isLe();
        boolean eatt = plan.bearer() == Plan.Bearer.EATT;
        int mtu = eatt ? Math.max(EattOptions.MIN_SIZE, settings.mtuToOffer(le)) : settings.mtuToOffer(le);
        Station first = rig.stations().get(0);
        Controller controller = first.controller();
        int baud = settings.baud() != Settings.AUTOMATIC
                ? settings.baud()
                : controller.options().baud().orElse(controller.line().baud());
        Link asked = new Link(
                settings.mode(),
                settings.size() != Settings.AUTOMATIC ? settings.size() : settings.sizeFor(mtu, le, eatt),
                mtu,
                le ? settings.phy() : link.phy(),
                le ? settings.intervalToAsk() : 0,
                le ? plan.dataLength() : link.dataLength(),
                plan.security().encrypted(),
                eatt,
                first.host().options().packing());
        if (plan.usesChannel()) {
            int size = settings.size() != Settings.AUTOMATIC
                    ? settings.size()
                    : settings.sduSizeFor(settings.channelMtu(), plan.channel().mps());
            asked = asked.withValues(size, settings.channelMtu(), false).on(plan.channel());
        }
        Rate rate = plan.selection().rate();
        return new Request(
                asked, controller.isUart() ? baud : 0, Request.USUAL_PROTOCOL, rate == null ? null : rate.toString());
    }

    /** What the user can still change, going by what the chips claim and by what they and the peer have refused. */
    Set<Choice> choices(Link link) {
        Link asked = request(link).link();
        Set<Choice> choices = EnumSet.noneOf(Choice.class);
        BiConsumer<Choice, Boolean> offer = (choice, open) -> choices.addAll(open ? Set.of(choice) : Set.of());
        offer.accept(Choice.BAUD, all(station -> station.maySpeedUp(settings.baud() != Settings.AUTOMATIC)));
        offer.accept(
                Choice.H5_WINDOW,
                all(station -> station.line(true).h5Window()
                        == station.controller().options().h5().window()));
        offer.accept(
                Choice.PHY_2M,
                asked.phy() != Radio.LE_2M
                        && !peerLacks2M
                        && all(station -> station.controller().info().supports(LeFeature.LE_2M_PHY)));
        offer.accept(
                Choice.INTERVAL,
                settings.intervalMs() == Settings.AUTOMATIC || link.intervalMs() == asked.intervalMs());
        offer.accept(Choice.DATA_LENGTH, asked.dataLength() == link.dataLength());
        offer.accept(Choice.MTU, asked.mtu() == link.mtu());
        offer.accept(Choice.PACKING, !asked.packed() && !plan.usesChannel());
        offer.accept(
                Choice.LE_BUFFERS,
                all(station -> !station.controller().info().dedicatedLeBuffers().isEmpty()));
        offer.accept(Choice.EMULATION, rig.ownsEmulator());
        offer.accept(Choice.SERVER, !all(station -> !station.controller().isRemote()));
        return choices;
    }

    private boolean all(Predicate<Station> test) {
        return rig.stations().stream().allMatch(test);
    }

    /** Notes on where the link differs from what was asked for. */
    List<String> notes(Link link) {
        List<String> notes = new ArrayList<>(refusals);
        rig.intervalKeeper()
                .flatMap(IntervalKeeper::refused)
                .ifPresent(wish -> notes.add("The peer asked for an interval of " + range(wish)
                        + " ms, which was refused. Without --interval-ms it may choose."));
        if (plan.isLe() && link.phy() != settings.phy()) {
            notes.add(differs("The PHY", link.phy(), settings.phy()));
        }
        if (plan.isLe() && settings.intervalMs() != Settings.AUTOMATIC && link.intervalMs() != settings.intervalMs()) {
            notes.add(differs("The interval", Figures.plain(link.intervalMs()), Figures.plain(settings.intervalMs())));
        }
        if (settings.mtu() != Settings.AUTOMATIC && link.mtu() != settings.mtu()) {
            notes.add(differs("The MTU", link.mtu(), settings.mtu()));
        }
        if (settings.size() != Settings.AUTOMATIC && link.size() != settings.size()) {
            notes.add("Values have " + link.size() + " bytes, not " + settings.size()
                    + (link.size() + (plan.usesChannel() ? 0 : 3) == link.mtu()
                            ? ": no more fit the MTU."
                            : ": the remote device chooses."));
        }
        return notes;
    }

    private static String range(ConnectionParameters wish) {
        return java.util.stream.Stream.of(wish.minInterval(), wish.maxInterval())
                .distinct()
                .map(interval -> Figures.plain(interval.toNanos() / 1e6))
                .collect(Collectors.joining(" to "));
    }

    private static String differs(String what, Object inForce, Object asked) {
        return what + " in force is " + inForce + ", not the " + asked + " asked for.";
    }
}
