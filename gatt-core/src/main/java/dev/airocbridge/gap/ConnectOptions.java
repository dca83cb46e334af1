package dev.airocbridge.gap;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** How to make a connection. Immutable. */
public final class ConnectOptions {

    private final Duration timeout;
    private final ConnectionParameters parameters;
    private final DutyCycle dutyCycle;
    private final Transport transport;
    private final int attempts;
    private final @Nullable Duration retryTime;
    private final IntConsumer retryListener;

    private ConnectOptions(
            Duration timeout,
            ConnectionParameters parameters,
            DutyCycle dutyCycle,
            Transport transport,
            int attempts,
            @Nullable Duration retryTime,
            IntConsumer retryListener) {

        this.timeout = timeout;
        this.parameters = parameters;
        this.dutyCycle = dutyCycle;
        this.transport = transport;
        this.attempts = attempts;
        this.retryTime = retryTime;
        this.retryListener = retryListener;
    }

    /**
     * The defaults: LE, a timeout of 30 s, 8 attempts, {@link ConnectionParameters#DEFAULT} and {@link DutyCycle#HIGH}.
     */
    public static ConnectOptions defaults() {
        return new ConnectOptions(
                Duration.ofSeconds(30),
                ConnectionParameters.DEFAULT,
                DutyCycle.HIGH,
                Transport.LE,
                8,
                Duration.ofSeconds(4),
                attempt -> {});
    }

    /**
     * Sets the timeout. It runs from the call, so it includes any wait behind other attempts. Background connects have
     * none.
     */
    public ConnectOptions withTimeout(Duration newTimeout) {
        Require.that(!newTimeout.isNegative() && !newTimeout.isZero(), "a connect timeout must be above zero");
        return new ConnectOptions(newTimeout, parameters, dutyCycle, transport, attempts, retryTime, retryListener);
    }

    public ConnectOptions withParameters(ConnectionParameters newParameters) {
        return new ConnectOptions(timeout, newParameters, dutyCycle, transport, attempts, retryTime, retryListener);
    }

    public ConnectOptions withDutyCycle(DutyCycle newDutyCycle) {
        return new ConnectOptions(timeout, parameters, newDutyCycle, transport, attempts, retryTime, retryListener);
    }

    /** Chooses LE or BR/EDR. BR/EDR ignores the connection parameters and the duty cycle. */
    public ConnectOptions withTransport(Transport newTransport) {
        return new ConnectOptions(timeout, parameters, dutyCycle, newTransport, attempts, retryTime, retryListener);
    }

    /**
     * How many LE links may fail to establish before {@code connect} gives up, with the reason {@link
     * DisconnectReason#FAIL_ESTABLISH}. Such a loss is ordinary on a busy radio. With 1, nothing is tried again. This
     * also removes the {@link #retryTime}.
     */
    public ConnectOptions withAttempts(int count) {
        Require.inRange("the number of attempts", count, 1, 1000);
        return new ConnectOptions(timeout, parameters, dutyCycle, transport, count, null, retryListener);
    }

    /** Hears, on the stack's thread, that a link failed to establish. It gets the number of the next attempt, from 2. */
    public ConnectOptions withRetryListener(IntConsumer listener) {
        return new ConnectOptions(timeout, parameters, dutyCycle, transport, attempts, retryTime, listener);
    }

    public int attempts() {
        return attempts;
    }

    /**
     * How long after the first link that failed to establish {@code connect} gives up, provided that three have failed.
     * It keeps a slow advertiser from using up the whole timeout. It is 4 s, or empty after {@link #withAttempts}.
     */
    public Optional<Duration> retryTime() {
        return Optional.ofNullable(retryTime);
    }

    public IntConsumer retryListener() {
        return retryListener;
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
