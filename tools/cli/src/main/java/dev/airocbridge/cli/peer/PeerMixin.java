package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code --peer}: the remote device, by address or by name. */
public final class PeerMixin {
    /** Text like this is a mistyped address rather than a name. */
    private static final Pattern LIKE_AN_ADDRESS = Pattern.compile("\\p{XDigit}{1,2}(:\\w{0,3}){2,}(/.*)?");

    private static final int NAMES_SHOWN = 8;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--peer",
            paramLabel = "ADDRESS|NAME",
            order = -9,
            description = "The remote device: its advertised name, or its address, which is public unless /random"
                    + " follows or it advertises as random.")
    private @Nullable String peer;

    @Option(
            names = "--connect-timeout",
            paramLabel = "SECONDS",
            order = 700,
            description = "How long to look for the peer, and then how long to wait for it to connect. Default: 10.")
    private double seconds = 10;

    public boolean isGiven() {
        return peer != null;
    }

    /** Reports wrong usage. Call it before the port is opened. */
    public void check(Transport transport) {
        timeout();
        if (address().isEmpty() && transport == Transport.BR_EDR) {
            throw job().usage("over BR/EDR, --peer takes an address and not a name");
        }
    }

    Connection connect(BleHost host) {
        return connect(host, ConnectOptions.defaults());
    }

    /** Finds the peer and connects. The options' timeout is replaced by {@code --connect-timeout}. */
    public Connection connect(BleHost host, ConnectOptions options) {
        check(options.transport());
        Address target = options.transport() == Transport.BR_EDR ? address().orElseThrow() : resolve(host);
        job().err().println("connecting to " + target);
        return host.connect(target, options.withTimeout(timeout())).await();
    }

    /** The LE address to connect to. This scans, unless the address came with its type. */
    Address resolve(BleHost host) {
        Optional<Address> given = address();
        if (given.isEmpty()) {
            return findByName(host, text());
        }
        Address address = given.get();
        if (text().contains("/")) {
            return address;
        }
        ScanOptions eitherType = ScanOptions.defaults()
                .withActive(false)
                .matching(seen -> seen.address().value() == address.value()
                        || seen.identity().value() == address.value());
        try {
            return host.find(eitherType, timeout().dividedBy(2)).await().identity();
        } catch (DeadlineException unheard) {
            return address; // a scan does not show advertising that is directed, or for an accept list only
        }
    }

    private Address findByName(BleHost host, String name) {
        Set<String> others = new ConcurrentSkipListSet<>();
        ScanOptions named = ScanOptions.defaults().matching(seen -> {
            if (others.size() < NAMES_SHOWN) {
                seen.name()
                        .ifPresent(heard -> others.add("'" + Text.printable(heard) + "'"
                                + (seen.isConnectable() ? "" : " (not connectable)")));
            }
            return seen.isConnectable() && seen.name().filter(name::equals).isPresent();
        });
        try {
            return host.find(named, timeout()).await().identity();
        } catch (DeadlineException unheard) {
            throw new DeadlineException("no connectable device named '" + Text.printable(name) + "' was heard. "
                    + (others.isEmpty()
                            ? "Check that it is advertising and in range"
                            : "Heard: " + String.join(", ", others))
                    + ". 'airoc scan' lists the devices nearby.");
        }
    }

    private String text() {
        if (peer == null || peer.isBlank()) {
            throw job().usage("--peer is missing. 'airoc scan' lists the devices nearby.");
        }
        return peer;
    }

    /** Empty for a name. */
    private Optional<Address> address() {
        String text = text();
        try {
            return Optional.of(Address.parse(text));
        } catch (IllegalArgumentException e) {
            if (LIKE_AN_ADDRESS.matcher(text.strip()).matches()) {
                throw job().usage(String.valueOf(e.getMessage()));
            }
            return Optional.empty();
        }
    }

    private Duration timeout() {
        return Seconds.of("--connect-timeout", seconds);
    }

    private Job job() {
        return (Job) command.userObject();
    }
}
