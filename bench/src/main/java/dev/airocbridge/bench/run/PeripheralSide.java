package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import java.time.Duration;

/** The GATT server's part of a session. */
final class PeripheralSide {
    private static final Advertising ADVERTISING = Advertising.builder()
            .name(TputService.NAME)
            .services(TputService.SERVICE)
            .interval(Duration.ofMillis(20))
            .resume(Advertising.Resume.NEVER)
            .build();

    final Station station;
    private final Rig rig;
    private final Plan plan;
    private final ServedDatabase served;
    private final Characteristic source;

    PeripheralSide(Rig rig, Plan plan, Station station) {
        this.rig = rig;
        this.plan = plan;
        this.station = station;
        this.served = station.served();
        this.source = served.database().characteristic(TputService.NOTIFY);
    }

    /** Becomes connectable, and returns the connection to come. */
    Pending<Connection> listen() {
        rig.await(
                plan.isLe()
                        ? station.host().advertise(ADVERTISING)
                        : station.host().acceptBredr(TputService.NAME));
        return station.host().accept();
    }

    void receiveInto(Sink sink) {
        served.onWrite(served.database().characteristic(TputService.WRITE_ME), (client, value) -> sink.accept(value));
    }

    boolean isSubscribed(Connection connection, Mode mode) {
        Subscription subscription = connection.server().subscription(source);
        return mode == Mode.INDICATE ? subscription.indications() : subscription.notifications();
    }

    AttBearer bearer(Connection connection) {
        boolean enhanced = plan.bearer() == Plan.Bearer.EATT;
        rig.awaitUntil(
                () -> connection.bearers().size() > (enhanced ? 1 : 0),
                plan.timeout(),
                "the central opened no " + (enhanced ? "enhanced " : "") + "bearer");
        return connection.bearers().get(enhanced ? 1 : 0);
    }

    Source source(Connection connection, AttBearer bearer, Mode mode, int size) {
        if (mode != Mode.INDICATE) {
            return station.source(connection.server().notifications(source).via(bearer), size, plan.isLe());
        }
        byte[] value = new byte[size];
        return new RoundTripSource(
                count -> connection
                        .server()
                        .indicate(source, NumberedValues.fill(value, count), bearer)
                        .map(done -> size),
                rig.time());
    }
}
