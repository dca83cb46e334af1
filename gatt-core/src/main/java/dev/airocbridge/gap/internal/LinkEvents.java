package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.codec.PairingEvent;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteReader;
import java.util.Optional;

/** Hands each event that names a link to that link. One for a link that is not known is dropped. */
final class LinkEvents {

    private final Hci hci;
    private final LinkTable links;

    LinkEvents(Hci hci, LinkTable links) {
        this.hci = hci;
        this.links = links;
    }

    void route(Event event) {
        ByteReader in = new ByteReader(event.parameters());
        switch (event.code()) {
            case Event.AUTHENTICATION_COMPLETE,
                    Event.ENCRYPTION_CHANGE_V1,
                    Event.ENCRYPTION_CHANGE_V2,
                    Event.ENCRYPTION_KEY_REFRESH_COMPLETE -> {
                int status = in.u8();
                links.find(in.u16()).ifPresent(link -> link.deliverOutcome(status, event));
            }
            case Event.LE_META -> routeLe(event, in.skip(1));
            default -> PairingEvent.of(event).ifPresent(kind -> routePairing(kind, event));
        }
    }

    private void routePairing(PairingEvent kind, Event event) {
        Address peer = kind.peerOf(event);
        if (!links.find(peer, Transport.BR_EDR).map(link -> link.deliver(event)).orElse(false)) {
            kind.refusal(peer).ifPresent(hci::send);
        }
    }

    private void routeLe(Event event, ByteReader in) {
        switch (event.subevent()) {
            case Event.LE_CONNECTION_UPDATE_COMPLETE -> {
                int status = in.u8();
                leLink(in).ifPresent(link -> link.le().onUpdateComplete(status, in));
            }
            case Event.LE_READ_REMOTE_FEATURES_COMPLETE -> {
                int status = in.u8();
                leLink(in).ifPresent(link -> link.le().onRemoteFeatures(status, in));
            }
            case Event.LE_PHY_UPDATE_COMPLETE -> {
                int status = in.u8();
                leLink(in).ifPresent(link -> link.le().onPhyUpdateComplete(status, in));
            }
            case Event.LE_DATA_LENGTH_CHANGE ->
                leLink(in).ifPresent(link -> link.le().onDataLengthReport(in));
            case Event.LE_REMOTE_CONNECTION_PARAMETER_REQUEST ->
                leLink(in).ifPresent(link -> link.le().onRemoteParameterRequest(in));
            case Event.LE_LONG_TERM_KEY_REQUEST -> leLink(in).ifPresent(link -> onKeyRequest(link, event));
            default -> {}
        }
    }

    private static void onKeyRequest(Link link, Event event) {
        link.onPeerHeard();
        if (!link.deliver(event)) {
            link.hci()
                    .send(Command.of(
                            Opcode.LE_LONG_TERM_KEY_REQUEST_NEGATIVE_REPLY,
                            link.addressed().toArray()));
        }
    }

    private Optional<Link> leLink(ByteReader in) {
        return links.find(in.u16()).filter(link -> link.transport() == Transport.LE);
    }
}
