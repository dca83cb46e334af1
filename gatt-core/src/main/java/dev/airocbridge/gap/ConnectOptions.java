package dev.airocbridge.gap;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/** How to make a connection. Immutable. */
public final class ConnectOptions {
    /** 30 s, {@link ConnectionParameters#DEFAULT} and {@link DutyCycle#HIGH}. */
    public static final ConnectOptions DEFAULT =
            new ConnectOptions(Duration.ofSeconds(30), ConnectionParameters.DEFAULT, DutyCycle.HIGH);

    private final Duration timeout;
    private final ConnectionParameters parameters;
    private final DutyCycle dutyCycle;

    private ConnectOptions(Duration timeout, ConnectionParameters parameters, DutyCycle dutyCycle) {
        this.timeout = timeout;
        this.parameters = parameters;
        this.dutyCycle = dutyCycle;
    }

    /** The time runs from the call, so it includes any wait behind other attempts. Background connects have none. */
    public ConnectOptions withTimeout(Duration newTimeout) {
        Require.that(!newTimeout.isNegative() && !newTimeout.isZero(), "a connect timeout must be above zero");
        return new ConnectOptions(newTimeout, parameters, dutyCycle);
    }

    public ConnectOptions withParameters(ConnectionParameters newParameters) {
        return new ConnectOptions(timeout, newParameters, dutyCycle);
    }

    public ConnectOptions withDutyCycle(DutyCycle newDutyCycle) {
        return new ConnectOptions(timeout, parameters, newDutyCycle);
    }

    public Duration timeout() {
        return timeout;
    }

    public ConnectionParameters parameters() {
        return parameters;
    }

    public DutyCycle dutyCycle() {
        return dutyCycle;
    }
}
