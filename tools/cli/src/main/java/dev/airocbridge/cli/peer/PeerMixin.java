package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code --peer}: the remote device, by address or by name. */
public final class PeerMixin {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--peer",
            paramLabel = "ADDRESS|NAME",
            order = -9,
            description = "The remote device: its advertised name, or its address, which is public unless /random"
                    + " follows or it advertises as random.")
    private List<String> peers = new ArrayList<>();

    @Option(
            names = "--connect-timeout",
            paramLabel = "SECONDS",
            order = 700,
            description = "How long to look for the peer, and then how long to wait for it to connect. Default: 10.")
    private double seconds = 10;

    private @Nullable PeerConnector connector;

    public boolean isGiven() {
        return !peers.isEmpty();
    }

    public int count() {
        return peers.size();
    }

    /** A connector for each {@code --peer}, for a command that takes several. */
    public List<PeerConnector> connectors() {
        return peers.stream().map(this::connector).toList();
    }

    /** Reports wrong usage. Call it before the port is opened. */
    public void check(Transport transport) {
        connector().check(transport);
    }

    /** Finds the peer and connects. The options' timeout is replaced by {@code --connect-timeout}. */
    public Connection connect(BleHost host, ConnectOptions options) {
        return connector().connect(host, options);
    }

    public PeerConnector connector() {
        if (connector == null) {
            if (peers.size() > 1) {
                throw job().usage("--peer takes one device here");
            }
            connector = connector(peers.isEmpty() ? "" : peers.get(0));
        }
        return connector;
    }

    private PeerConnector connector(String peer) {
        if (peer.isBlank()) {
            throw job().usage("--peer is missing. 'airoc scan' lists the devices nearby.");
        }
        return new PeerConnector(job(), peer, timeout());
    }

    private Duration timeout() {
        return Seconds.of("--connect-timeout", seconds);
    }

    private Job job() {
        return (Job) command.userObject();
    }
}
