package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes BR/EDR links: pages one peer at a time until its deadline, and answers the pages of others. */
public final class Pager implements Activity {

    private static final int LINK_TYPE_ACL = 1;
    /** DM and DH packets of 1, 3 and 5 slots. The EDR types are allowed by bits that are clear. */
    private static final int PACKET_TYPES = 0xCC18;

    private static final int PAGE_SCAN_REPETITION_R2 = 2;
    private static final int ALLOW_ROLE_SWITCH = 1;
    private static final int REMAIN_PERIPHERAL = 1;
    private static final String ADVICE = "Check that it has BR/EDR, accepts connections and is in range.";

    private final Radio radio;
    private final LinkTable links;
    private final PageScan pageScan;
    private final Attempts attempts;
    private final Timer pause;
    private final Timer cancelling;
    private @Nullable Address paging;
    /** Peers of pages whose end we never heard, after a stall or when both sides paged at once. They may yet complete. */
    private final Set<Address> abandoned = new HashSet<>();
    /** Peers whose own page we have accepted, which may cross ours at any point. */
    private final Set<Address> accepted = new HashSet<>();

    Pager(Radio radio, LinkTable links, PageScan pageScan) {
        this.radio = radio;
        this.links = links;
        this.pageScan = pageScan;
        attempts = new Attempts(radio.loop(), links, radio::advance);
        pause = radio.loop().newTimer(radio::advance);
        cancelling = radio.loop().newTimer(() -> {
            Optional.ofNullable(paging).ifPresent(abandoned::add);
            onStopped();
            radio.advance();
        });
    }

    void connect(Address peer, ConnectOptions options, Pending<Link> result) {
        Require.that(peer.type() == Address.Type.PUBLIC, "BR/EDR has no random addresses, so it cannot reach " + peer);
        pageScan.prepare();
        links.find(peer, Transport.BR_EDR)
                .filter(link -> !link.isClosing())
                .ifPresentOrElse(
                        result::complete,
                        () -> attempts.add(
                                new Attempts.Attempt(peer, options, new LostLinks(peer, options), ADVICE, result)));
    }

    boolean cancel(Address peer) {
        return attempts.cancel(peer);
    }

    @Override
    public @Nullable Step next(boolean paused) {
        Address current = paging;
        if (current != null) {
            if (attempts.first(current::equals).isPresent() || cancelling.isRunning()) {
                return null;
            }
            return Step.regardless(Command.of(Opcode.CREATE_CONNECTION_CANCEL, current.toWire()), () -> {
                if (paging != null) {
                    cancelling.start(Initiator.CANCEL_TIME);
                }
            });
        }
        Optional<Attempts.Attempt> due =
                attempts.first(peer -> links.find(peer, Transport.BR_EDR).isEmpty());
        if (due.isEmpty() || pause.isRunning()) {
            return null;
        }
        Address peer = due.get().peer();
        byte[] parameters = new ByteWriter()
                .bytes(peer.toWire())
                .u16(PACKET_TYPES)
                .u8(PAGE_SCAN_REPETITION_R2)
                .zeros(3) // a reserved byte, and no clock offset
                .u8(ALLOW_ROLE_SWITCH)
                .toArray();
        return new Step(
                Command.of(Opcode.CREATE_CONNECTION, parameters),
                () -> paging = peer,
                failure -> onRefused(peer, failure));
    }

    private void onRefused(Address peer, Throwable failure) {
        if (failure instanceof HciException refusal && refusal.status() == HciStatus.CONNECTION_ALREADY_EXISTS) {
            pause.start(Initiator.RETRY_PAUSE); // its own page is about to give us a link
        } else {
            if (!(failure instanceof HciException)) {
                abandoned.add(peer); // the command went unanswered, and may only be late
            }
            attempts.fail(peer, failure);
        }
    }

    void onConnectionRequest(ByteReader in) {
        Address peer = Address.fromWire(in.bytes(6), Address.Type.PUBLIC);
        boolean acl = in.skip(3).u8() == LINK_TYPE_ACL;
        boolean welcome =
                acl && (pageScan.isAccepting() || attempts.first(peer::equals).isPresent());
        if (welcome) {
            accepted.add(peer);
        }
        radio.hci()
                .send(Command.of(
                        welcome ? Opcode.ACCEPT_CONNECTION_REQUEST : Opcode.REJECT_CONNECTION_REQUEST,
                        new ByteWriter()
                                .bytes(peer.toWire())
                                .u8(welcome ? REMAIN_PERIPHERAL : HciStatus.LIMITED_RESOURCES)
                                .toArray()));
    }

    /** A new link is announced before those who wait for it get it. */
    void onConnectionComplete(ByteReader in, Consumer<Link> announce) {
        int status = in.u8();
        AclLink acl = radio.hci().link(in.u16());
        Address peer = Address.fromWire(in.bytes(6), Address.Type.PUBLIC);
        boolean isAcl = in.u8() == LINK_TYPE_ACL;
        boolean paged = peer.equals(paging);
        boolean ours = settleOrigin(peer, status);
        boolean cancelled = cancelling.isRunning() || status == HciStatus.UNKNOWN_CONNECTION;
        if (paged) {
            onStopped();
        }
        if (status == HciStatus.SUCCESS && isAcl && acl != null) {
            Role role = ours ? Role.CENTRAL : Role.PERIPHERAL;
            Link link = new Link(radio.hci(), acl, role, peer, radio.info().address());
            announce.accept(link);
            if (!attempts.complete(link) && ours) {
                link.disconnect(DisconnectReason.CANCEL);
            }
        } else if (paged && !cancelled) {
            if (!ours || status == HciStatus.PAGE_TIMEOUT || status == HciStatus.CONNECTION_ALREADY_EXISTS) {
                attempts.sendToBack(peer);
                pause.start(Initiator.RETRY_PAUSE);
            } else {
                attempts.fail(
                        peer, new DisconnectedException("no connection to " + peer, new DisconnectReason(status)));
            }
        }
    }

    /** Says whether a Connection Complete event ends our page rather than the peer's. */
    private boolean settleOrigin(Address peer, int status) {
        boolean paged = peer.equals(paging);
        boolean ours = (paged || abandoned.contains(peer)) && !accepted.contains(peer);
        if (paged && !ours && status != HciStatus.CONNECTION_ALREADY_EXISTS) {
            abandoned.add(peer);
        } else {
            abandoned.remove(peer);
        }
        if (status != HciStatus.CONNECTION_ALREADY_EXISTS) { // that ends our page, and theirs goes on
            accepted.remove(peer);
        }
        return ours;
    }

    private void onStopped() {
        paging = null;
        cancelling.cancel();
    }

    @Override
    public void onFault(ControllerException fault) {
        onStopped();
        accepted.clear();
        abandoned.clear();
        pause.cancel();
        attempts.failAll(fault);
    }
}
