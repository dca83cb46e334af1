package dev.airocbridge.gap;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/** How to make a connection. Immutable. */
public final class ConnectOptions {

    private final Duration timeout;
    private final ConnectionParameters parameters;
    private final DutyCycle dutyCycle;
    private final Transport transport;

    private ConnectOptions(
            Duration timeout, ConnectionParameters parameters, DutyCycle dutyCycle, Transport transport) {
        this.timeout = timeout;
        this.parameters = parameters;
        this.dutyCycle = dutyCycle;
        this.transport = transport;
    }

    /** LE, 30 s, {@link ConnectionParameters#DEFAULT} and {@link DutyCycle#HIGH}. */
    public static ConnectOptions defaults() {
        return new ConnectOptions(Duration.ofSeconds(30), ConnectionParameters.DEFAULT, DutyCycle.HIGH, Transport.LE);
    }

    /** The time runs from the call, so it includes any wait behind other attempts. Background connects have none. */
    public ConnectOptions withTimeout(Duration newTimeout) {
        Require.that(!newTimeout.isNegative() && !newTimeout.isZero(), "a connect timeout must be above zero");
        return new ConnectOptions(newTimeout, parameters, dutyCycle, transport);
    }

    public ConnectOptions withParameters(ConnectionParameters newParameters) {
        return new ConnectOptions(timeout, newParameters, dutyCycle, transport);
    }

    public ConnectOptions withDutyCycle(DutyCycle newDutyCycle) {
        return new ConnectOptions(timeout, parameters, newDutyCycle, transport);
    }

    /** BR/EDR has no use for the parameters and the duty cycle. */
    public ConnectOptions withTransport(Transport newTransport) {
        return new ConnectOptions(timeout, parameters, dutyCycle, newTransport);
    }

    public Transport transport() {
        return transport;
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
