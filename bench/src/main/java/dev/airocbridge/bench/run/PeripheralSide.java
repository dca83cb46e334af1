package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.Protocol;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import java.time.Duration;

/** The peripheral's part of a session. */
final class PeripheralSide extends Side {
    private static final Duration ADVERTISING_INTERVAL = Duration.ofMillis(20);

    /** Serves the protocol. It takes writes from now on, or the first counts would seem lost. */
    PeripheralSide(Rig rig, Plan plan, Station station, Mode mode) {
        super(rig, plan, station);
        speak(plan.selection().assumed(), mode);
        station.serve(kind()::database);
        Protocol protocol = protocol();
        protocol.serve();
        Protocol.Carrier in = protocol.carrier(true);
        if (!in.notified() && !isOnChannel()) {
            served().onWrite(local(in.uuid()), (client, value) -> protocol.receive(value));
        }
    }

    /** Becomes connectable, and returns the connection to come. */
    Pending<Connection> listen() {
        Advertising advertising = kind().advertising()
                .interval(ADVERTISING_INTERVAL)
                .resume(Advertising.Resume.NEVER)
                .build();
        rig.await(
                plan.isLe()
                        ? station.host().advertise(advertising)
                        : station.host().acceptBredr(kind().deviceName()));
        return station.host().accept().map(connection -> {
            connected(connection);
            return connection;
        });
    }

    @Override
    public boolean isCentral() {
        return false;
    }

    @Override
    AttBearer bearer() {
        boolean enhanced = plan.bearer() == Plan.Bearer.EATT;
        rig.awaitUntil(
                () -> connection().bearers().size() > (enhanced ? 1 : 0),
                plan.timeout(),
                "the central opened no " + (enhanced ? "enhanced " : "") + "bearer");
        return connection().bearers().get(enhanced ? 1 : 0);
    }
}
