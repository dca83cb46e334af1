package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Asks for a run's link settings, and reads back what came of it. A refusal is noted, and the run goes on. */
final class Negotiation {
    private static final int EDR_2M_FEATURE = 25;
    private static final int EDR_3M_FEATURE = 26;

    private final Rig rig;
    private final Plan plan;
    private final Settings settings;
    private final List<String> refusals = new ArrayList<>();

    Negotiation(Rig rig, Plan plan, Settings settings) {
        this.rig = rig;
        this.plan = plan;
        this.settings = settings;
    }

    ConnectionParameters parameters() {
        return ConnectionParameters.ofInterval(Duration.ofNanos(Math.round(settings.intervalToAsk() * 1e6)));
    }

    void askForInterval(Connection connection) {
        tolerate("interval", connection.updateParameters(parameters()));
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

    /** HCI does not tell the coding, so that is taken to be the one asked for. */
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

    /** Where the link is not what was asked for. */
    List<String> notes(Link link) {
        List<String> notes = new ArrayList<>(refusals);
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
                    + (link.size() + 3 == link.mtu() ? ": no more fit the MTU." : ": the remote device chooses."));
        }
        return notes;
    }

    private static String differs(String what, Object inForce, Object asked) {
        return what + " in force is " + inForce + ", not the " + asked + " asked for.";
    }
}
