package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a remote device by its address or its name, and connects to it. */
public final class PeerConnector {
    /** For a command with one link. Each request takes an interval or two, and a user is waiting. */
    public static final ConnectionParameters SHORT_INTERVAL = new ConnectionParameters(
            Duration.ofNanos(7_500_000), Duration.ofMillis(15), 0, ConnectionParameters.DEFAULT.supervisionTimeout());

    /** Text like this is a mistyped address rather than a name. */
    private static final Pattern LIKE_AN_ADDRESS = Pattern.compile("\\p{XDigit}{1,2}(:\\w{0,3}){2,}(/.*)?");

    private final Job job;
    private final String text;
    private final Duration timeout;
    private @Nullable Address named;

    /** Creates a connector for one peer. The timeout bounds the search, and then the wait for the connection. */
    public PeerConnector(Job job, String addressOrName, Duration timeout) {
        this.job = job;
        this.text = addressOrName;
        this.timeout = timeout;
    }

    /** Reports wrong usage, and sends nothing. */
    public void check(Transport transport) {
        if (address().isEmpty() && transport == Transport.BR_EDR) {
            throw job.usage("over BR/EDR, --peer takes an address and not a name");
        }
    }

    /** Finds the peer and connects. The options' timeout is replaced by this connector's. */
    public Connection connect(BleHost host, ConnectOptions options) {
        check(options.transport());
        Address target = options.transport() == Transport.BR_EDR ? address().orElseThrow() : resolve(host);
        job.err().println("connecting to " + target);
        ConnectOptions told = options.withRetryListener(attempt -> job.err()
                .println("the link failed to establish (0x3E); trying again, attempt " + attempt + " of "
                        + options.attempts()));
        return awaitOrWithdraw(host.connect(target, told.withTimeout(timeout)));
    }

    /**
     * Waits, and cancels the attempt if interrupted. The shell goes on after Ctrl-C, and must not be left scanning or
     * connecting.
     */
    private static <T> T awaitOrWithdraw(Pending<T> attempt) {
        try {
            return attempt.await();
        } finally {
            attempt.cancel(false);
        }
    }

    /** Pairs over BR/EDR without opening ATT, which the peer may not have. */
    public PairingResult pairBredr(BleHost host) {
        Address target = address().orElseThrow();
        job.err().println("connecting to " + target);
        return PairingResult.pairBredr(
                job, host, target, ConnectOptions.defaults().withTimeout(timeout));
    }

    /** The LE address to connect to. This scans, unless the address came with its type. */
    private Address resolve(BleHost host) {
        Optional<Address> given = address();
        if (given.isEmpty()) {
            return findByName(host, text);
        }
        Address address = given.get();
        if (text.contains("/")) {
            return address;
        }
        ScanOptions eitherType = ScanPhys.ALL
                .optionsFor(host)
                .withActive(false)
                .matching(seen -> seen.address().value() == address.value()
                        || seen.identity().value() == address.value());
        try {
            return awaitOrWithdraw(host.find(eitherType, timeout.dividedBy(2))).identity();
        } catch (DeadlineException unheard) {
            return address; // a scan does not show advertising that is directed, or for an accept list only
        }
    }

    /**
     * Scans for the name once. A command that connects again, as a sweep does, stays with its device unless that
     * changes its address.
     */
    private Address findByName(BleHost host, String name) {
        if (named == null || named.isResolvablePrivate()) {
            named = NameSearch.find(host, name, timeout, job::warn);
        }
        return named;
    }

    /** The peer's address, or empty if it was given by name. */
    private Optional<Address> address() {
        try {
            return Optional.of(Address.parse(text));
        } catch (IllegalArgumentException e) {
            if (LIKE_AN_ADDRESS.matcher(text.strip()).matches()) {
                throw job.usage(String.valueOf(e.getMessage()));
            }
            return Optional.empty();
        }
    }
}
