package dev.airocbridge.host;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.l2cap.BasicChannels;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.sdp.internal.SdpChannel;
import dev.airocbridge.sdp.internal.SdpClient;
import dev.airocbridge.sdp.internal.SdpServer;
import dev.airocbridge.sdp.internal.ServiceRecords;
import dev.airocbridge.security.PairingOutcome;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.HostSecurity;
import dev.airocbridge.security.internal.bredr.BredrSecurity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * GATT over BR/EDR, Core Vol 3, Part G, 5.1. Each link serves SDP from its start. It becomes a connection once it is
 * encrypted and either side has opened the ATT channel, and it ends with that channel. Any thread.
 */
final class BrEdr {
    private final Gap gap;
    private final EventLoop loop;
    private final HostSecurity hostSecurity;
    private final int mtu;
    private final Connections connections;
    private final Map<Link, Session> sessions = new HashMap<>();

    BrEdr(Gap gap, HostSecurity hostSecurity, int mtu, Connections connections) {
        this.gap = gap;
        this.loop = gap.loop();
        this.hostSecurity = hostSecurity;
        this.mtu = Math.max(mtu, BasicChannels.MIN_MTU);
        this.connections = connections;
        gap.onLink(link -> {
            if (link.transport() == Transport.BR_EDR) {
                sessions.put(link, new Session(link));
                link.onClose(how -> sessions.remove(link));
            }
        });
    }

    /** Connects over BR/EDR. The options' timeout bounds only the paging; pairing and L2CAP have their own. */
    Pending<Connection> connect(Address peer, ConnectOptions options) {
        return use(peer, options, Session::connect);
    }

    /** Secures a link, and opens no channel on it. */
    Pending<PairingOutcome> pair(Address peer, ConnectOptions options, boolean anew) {
        return use(peer, options, session -> session.pair(anew));
    }

    /** Asks a peer's SDP server, which needs no pairing. */
    Pending<List<GattRecord>> browse(Address peer, ConnectOptions options) {
        return use(peer, options, Session::browse);
    }

    private <T> Pending<T> use(Address peer, ConnectOptions options, Function<Session, Pending<T>> work) {
        Pending<T> result = loop.newPending();
        page(peer, options, work, result);
        return result;
    }

    private <T> void page(Address peer, ConnectOptions options, Function<Session, Pending<T>> work, Pending<T> result) {
        Pending<Link> paged = gap.connect(peer, options.withTransport(Transport.BR_EDR));
        result.whenComplete((value, failure) -> paged.cancel(false));
        paged.whenComplete((link, failure) -> loop.execute(() -> {
            Session session = link == null ? null : sessions.get(link);
            if (session != null && session.released) {
                session.link.closed().thenRun(() -> page(peer, options, work, result));
            } else if (session != null) {
                session.run(() -> work.apply(session), result);
            } else if (link != null) {
                link.closed().thenAccept(how -> result.completeExceptionally(how.cause()));
            } else {
                result.completeExceptionally(EventLoop.unwrap(failure));
            }
        }));
    }

    /** One link. Stack thread only. */
    private final class Session {
        private final Link link;
        private final L2capLink l2cap;
        private final BasicChannels channels;
        private final BredrSecurity security;
        private Pending<Connection> connection = loop.newPending();
        private @Nullable Pending<Channel> outgoing;
        private @Nullable Pending<Channel> incoming;
        private int users;
        private boolean released;

        Session(Link link) {
            this.link = link;
            l2cap = new L2capLink(link, connections::onFrameDropped);
            channels = new BasicChannels(l2cap);
            security = hostSecurity.attachBredr(link);
            channels.listen(SdpChannel.PSM, new SdpAcceptor());
            channels.listen(ServiceRecords.ATT_PSM, new AttAcceptor());
        }

        /**
         * Runs work on the link. A link that we made is disconnected when its last user has finished or given up,
         * unless ATT runs on it.
         */
        <T> void run(Supplier<Pending<T>> work, Pending<T> result) {
            users++;
            result.whenComplete((value, failure) -> loop.execute(() -> {
                if (--users == 0 && link.role() == Role.CENTRAL && !connection.isDone() && incoming == null) {
                    released = true;
                    link.disconnect();
                }
            }));
            if (!result.isDone()) {
                EventLoop.forward(work.get(), result);
            }
        }

        Pending<List<GattRecord>> browse() {
            return channels.open(SdpChannel.PSM, SdpChannel.MTU).then(SdpClient::search);
        }

        Pending<PairingOutcome> pair(boolean anew) {
            return (anew ? security.pair(SecurityLevel.ENCRYPTED) : security.raise(SecurityLevel.ENCRYPTED))
                    .map(level -> new PairingOutcome(level, security.isBonded()));
        }

        /**
         * Encrypts the link, then opens the ATT channel. Security mode 4 allows only SDP on a link that is not
         * encrypted.
         */
        Pending<Connection> connect() {
            return security.raise(SecurityLevel.ENCRYPTED).then(level -> {
                Pending<Connection> result = connection;
                if (!result.isDone() && outgoing == null && incoming == null) {
                    outgoing = channels.open(ServiceRecords.ATT_PSM, mtu);
                    outgoing.whenComplete((channel, failure) -> {
                        outgoing = null;
                        onSettled(channel, failure);
                    });
                }
                return result;
            });
        }

        private void onSettled(@Nullable Channel channel, @Nullable Throwable failure) {
            if (channel != null && connection.isDone()) {
                channel.close(); // both sides asked at once, and the peer accepted ours as well
            } else if (channel != null) {
                BasicChannels.onEnd(channel, this::onAttClosed);
                connection.complete(connections.open(link, l2cap, channel, security));
            } else if (failure != null && outgoing == null && incoming == null && !connection.isDone()) {
                Pending<Connection> failed = connection;
                connection = loop.newPending();
                failed.completeExceptionally(EventLoop.unwrap(failure));
            }
        }

        private void onAttClosed(boolean byPeer) {
            link.disconnectAs(byPeer ? DisconnectReason.TERMINATE_PEER_USER : DisconnectReason.L2C_FAILURE);
        }

        private final class AttAcceptor implements BasicChannels.Acceptor {
            @Override
            public int mtu() {
                return mtu;
            }

            /**
             * Whether the peer may open the ATT channel. There is only one; if both sides ask at once, the central's
             * request wins.
             */
            @Override
            public boolean hasRoom() {
                return !connection.isDone() && incoming == null && (outgoing == null || link.role() != Role.CENTRAL);
            }

            @Override
            public Pending<?> admit() {
                return security.admit();
            }

            @Override
            public void onOpening(Pending<Channel> opened) {
                incoming = opened;
                opened.whenComplete((channel, failure) -> {
                    incoming = null;
                    onSettled(channel, failure);
                });
            }
        }
    }

    private final class SdpAcceptor implements BasicChannels.Acceptor {
        @Override
        public int mtu() {
            return SdpChannel.MTU;
        }

        @Override
        public boolean hasRoom() {
            return true;
        }

        @Override
        public Pending<?> admit() {
            return loop.completed(true);
        }

        @Override
        public void onOpening(Pending<Channel> opened) {
            opened.thenAccept(channel -> SdpServer.serve(channel, connections::services));
        }
    }
}
