package dev.airocbridge.security.internal;

import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.radio.IdentityKeys;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.bonds.Bonds;
import dev.airocbridge.security.internal.bredr.BredrSecurity;
import dev.airocbridge.security.internal.crypto.PrivateAddresses;
import dev.airocbridge.security.internal.link.LinkSecurity;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.smp.SmpChannel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The security of one host: its bonds, its private address, and each link's Security Manager. Any thread, unless
 * noted. It touches no file and loads no cryptography until one of them is needed.
 */
public final class HostSecurity implements IdentityKeys {
    private final Gap gap;
    private final EventLoop loop;
    private final SecurityOptions options;
    private final Map<Address, SecurityContext> contexts = new HashMap<>();

    private volatile Address identity;

    public HostSecurity(Gap gap, SecurityOptions options) {
        this.gap = gap;
        this.loop = gap.loop();
        this.options = options;
        this.identity = gap.localAddress();

        gap.setBredrSecureConnections(options.secureConnections());
        gap.setIdentityKeys(this);
    }

    /** Completes once the host may advertise, scan and connect: at once, unless it must first take a private address. */
    public Pending<Void> start() {
        return options.privacy()
                .map(period -> loop.call(() -> new AddressRotation(gap, context(), period).rotate()))
                .orElseGet(this::done);
    }

    /** Binds a new LE link's SMP channel and security events. Stack thread, inside the connection event. */
    public LinkSecurity attach(Link link, L2capLink l2cap) {

        return new SmpChannel(link, l2cap.fixed(L2capLink.SMP_CID), context(link.localAddress())).security();
    }

    /** Binds the pairing and encryption events of a new BR/EDR link. Stack thread, inside the connection event. */
    public BredrSecurity attachBredr(Link link) {
        return new BredrSecurity(context(link.localAddress()), link);
    }

    /** Starts to read the bonds, so that a peer who connects later is known from its first packet. */
    public void preload() {
        loop.execute(this::reload);
    }

    /** Completes once every change made so far has reached the bond store, or has failed to. */
    public Pending<Void> flush() {
        return loop.call(() -> {
            Pending<Void> all = done();
            for (SecurityContext context : contexts.values()) {
                Pending<Boolean> one = context.bonds().flush();
                all = all.then(before -> one.then(stored -> done()));
            }
            return all;
        });
    }

    /** The identity of the bonded peer that uses this address, or else the address itself. Stack thread. */
    @Override
    public Address resolve(Address address) {
        return address.isResolvablePrivate() ? context().bonds().resolve(address) : address;
    }

    @Override
    public Optional<byte[]> peerKey(Address peer) {
        return context().bonds().irkOf(peer).map(Key::toWire);
    }

    @Override
    public Optional<byte[]> localKey() {
        return options.privacy()
                .flatMap(period -> context().identityKeyIfLoaded())
                .map(Key::toWire);
    }

    @Override
    public List<Address> bondedPeers() {
        return context().bonds().lePeers();
    }

    /** Whether this peer gave us an IRK, and so may be using a private address. Stack thread. */
    public boolean mayBePrivate(Address peer) {
        return context().bonds().mayBePrivate(resolve(peer));
    }

    /** Reads the bond store again, and says whether that worked. Stack thread. */
    public Pending<Boolean> reload() {
        return context().bonds().sync();
    }

    /** The public or static address under which peers bond with us, even while we use a private one. */
    public Address identityAddress() {
        Address inUse = gap.localAddress();
        if (PrivateAddresses.isIdentity(inUse)) {
            identity = inUse;
        }
        return identity;
    }

    /** This host's bonds as the store has them now, in the order of their peers' addresses. */
    public Pending<List<Bond>> bonds() {
        return loop.call(() -> context().bonds().read());
    }

    /** Removes a peer's bond, and says whether there was one. A link to it stays as it is. */
    public Pending<Boolean> forget(Address peer) {
        return loop.call(() -> {
            Bonds bonds = context().bonds();
            return bonds.read().then(all -> {
                Address known = bonds.resolve(peer);
                return bonds.get(known).isEmpty()
                        ? loop.completed(false)
                        : bonds.change(known, bond -> Optional.empty()).map(exists -> true);
            });
        });
    }

    /** Makes the data to hand to a peer out of band. It serves one pairing, and replaces any that was made before. */
    public Pending<OobData> createOobData() {
        return loop.call(() -> context().createOobData());
    }

    private Pending<Void> done() {
        Pending<Void> result = loop.newPending();
        result.complete(null);
        return result;
    }

    private SecurityContext context() {
        return context(identityAddress());
    }

    /** Each identity address of ours has its own bonds and IRK, since peers see it as a device of its own. */
    private SecurityContext context(Address local) {
        return contexts.computeIfAbsent(PrivateAddresses.isIdentity(local) ? local : identityAddress(), address -> {
            SecurityContext context = new SecurityContext(loop, options, address);
            context.bonds().setListener(gap::onIdentityKeysChanged);
            return context;
        });
    }
}
