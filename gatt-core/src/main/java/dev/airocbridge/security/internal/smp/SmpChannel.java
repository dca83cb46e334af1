package dev.airocbridge.security.internal.smp;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.ChannelUser;
import dev.airocbridge.l2cap.SduQueue;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.internal.link.LinkSecurity;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins the Security Manager to a real LE link: its fixed channel, and the controller's commands and events. */
public final class SmpChannel implements SmpLink, ChannelUser {
    /** One byte more than the longest command, so that a longer one is still seen to be too long. */
    private static final int MAX_KEPT = 66;

    private final Link link;
    private final EventLoop loop;
    private final SduQueue outgoing;
    private final LeSecurity security;
    /** Commands that the I/O thread has yet to take. */
    private final AtomicInteger unsent = new AtomicInteger();

    private @Nullable Pending<Boolean> delivery;

    public SmpChannel(Link link, Channel channel, SecurityContext context) {
        this.link = link;
        this.loop = link.loop();
        this.outgoing = new SduQueue(channel);
        this.security = new LeSecurity(context, this);
        channel.bind(this);
        link.onEvent(this::onEvent);
        link.onClose(this::onLinkEnded);
    }

    public LinkSecurity security() {
        return security;
    }

    @Override
    public boolean isCentral() {
        return link.role() == Role.CENTRAL;
    }

    @Override
    public Address localAddress() {
        return link.localAddress();
    }

    @Override
    public Address peerAddress() {
        return link.peerAddress();
    }

    @Override
    public void send(byte[] pdu) {
        if (link.isOpen()) {
            log("to", pdu);
            unsent.incrementAndGet();
            outgoing.add(pdu);
        }
    }

    @Override
    public Pending<?> delivered() {
        Pending<Boolean> result = loop.newPending();
        delivery = result;
        watchDelivery();
        return result;
    }

    private void watchDelivery() {
        Pending<Boolean> result = delivery;
        if (result != null && !result.isDone() && unsent.get() == 0) {
            link.acl().whenCompleted(() -> loop.execute(() -> result.complete(true)));
        }
    }

    @Override
    public Pending<?> startEncryption(Bond.LongTermKey key) {
        return command(
                Opcode.LE_ENABLE_ENCRYPTION,
                link.addressed().i64(key.rand()).u16(key.ediv()).bytes(key.key().toWire()));
    }

    @Override
    public void answerKeyRequest(@Nullable Key key) {
        if (key == null) {
            command(Opcode.LE_LONG_TERM_KEY_REQUEST_NEGATIVE_REPLY, link.addressed());
        } else {
            command(Opcode.LE_LONG_TERM_KEY_REQUEST_REPLY, link.addressed().bytes(key.toWire()));
        }
    }

    @Override
    public void disconnect() {
        link.disconnect(new DisconnectReason(HciStatus.AUTHENTICATION_FAILURE));
    }

    @Override
    public void warn(String message) {
        link.warnings().add(message);
    }

    /**
     * Sends a command about the link, unless it is gone: its handle may then belong to another link, which must not get
     * this key.
     */
    private Pending<?> command(Opcode opcode, ByteWriter parameters) {
        return link.acl().isOpen() && link.isOpen()
                ? link.hci().execute(Command.of(opcode, parameters.toArray()))
                : loop.newPending(); // the link's end fails whatever waits
    }

    @Override
    public int peek() {
        return outgoing.peek();
    }

    @Override
    public void take(byte[] target, int offset) {
        outgoing.take(target, offset);
        if (unsent.decrementAndGet() == 0) {
            loop.execute(this::watchDelivery);
        }
    }

    @Override
    public void onSdu(byte[] bytes, int offset, int length) {
        byte[] pdu = Arrays.copyOfRange(bytes, offset, offset + Math.min(length, MAX_KEPT));
        log("from", pdu);
        security.receive(pdu);
    }

    private void log(String direction, byte[] pdu) {
        Logger log = LoggerFactory.getLogger(SmpChannel.class);
        if (log.isDebugEnabled()) {
            log.debug("SMP {} {}: {}", direction, link.peerAddress(), SmpOpcode.describe(pdu));
        }
    }

    @Override
    public void onClosed() {
        // A fixed channel ends with its link, whose listener knows the reason.
    }

    private void onLinkEnded(Disconnection how) {
        // A peer may disconnect as soon as it has our keys, before our controller has reported them as sent.
        if (delivery != null && unsent.get() == 0) {
            delivery.complete(true);
        }
        security.linkEnded(how);
    }

    private void onEvent(Event event) {
        ByteReader in = new ByteReader(event.parameters());
        if (event.code() == Event.ENCRYPTION_CHANGE_V1 || event.code() == Event.ENCRYPTION_CHANGE_V2) {
            security.encryptionChanged(in.u8(), in.skip(2).u8() != 0);
        } else if (event.code() == Event.ENCRYPTION_KEY_REFRESH_COMPLETE) {
            security.encryptionChanged(in.u8(), true);
        } else if (event.subevent() == Event.LE_LONG_TERM_KEY_REQUEST) {
            long rand = in.skip(3).i64();
            security.keyRequested(in.u16(), rand);
        }
    }
}
