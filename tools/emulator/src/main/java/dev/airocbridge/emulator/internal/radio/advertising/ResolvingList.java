package dev.airocbridge.emulator.internal.radio.advertising;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.LeSettings;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Privacy in the link layer, Core Vol 6, Part B, 6: the chip resolves its peers' private addresses, and makes its own. */
public final class ResolvingList {
    /** The bit of Own_Address_Type that asks for addresses from this list. */
    private static final int FROM_LIST = 2;

    private static final byte[] NO_KEY = new byte[16];

    private final Station station;
    private final Map<Address, Entry> entries = new LinkedHashMap<>();
    private long lifetime = 900 * Timeline.SECOND;
    private boolean enabled;

    /** One key, and the private address that was last made or recognised with it. */
    private final class Irk {
        private final byte[] key;
        private Address latest = new Address(0, Address.Type.RANDOM);
        private long renewal;

        Irk(byte[] key) {
            this.key = key;
        }

        boolean exists() {
            return !Arrays.equals(key, NO_KEY);
        }

        boolean resolves(Address address) {
            return exists() && address.isResolvablePrivate() && address.equals(withHash(address.value() >> 24));
        }

        Address current() {
            if (station.timeline.now() >= renewal) {
                latest = withHash(0x40_0000 | station.antenna.random.nextInt(1, 0x3F_FFFF));
                renewal = station.timeline.now() + lifetime;
            }
            return latest;
        }

        /** The random part, followed by the function ah of Vol 3, Part H, 2.2.2. */
        private Address withHash(long prand) {
            byte[] hash =
                    LeSettings.encrypt(key, new ByteWriter().i64(prand).zeros(8).toArray());
            return new Address(prand << 24 | (new ByteReader(hash).i32() & 0xFF_FFFF), Address.Type.RANDOM);
        }
    }

    private static final class Entry {
        final Irk peer;
        final Irk local;
        boolean takesIdentity;

        Entry(Irk peer, Irk local) {
            this.peer = peer;
            this.local = local;
        }
    }

    public ResolvingList(Station station) {
        this.station = station;
    }

    public void register(CommandTable table) {
        int size = station.capabilities.features().resolvingListSize();
        if (size == 0) {
            return;
        }
        table.on(Op.LE_READ_RESOLVING_LIST_SIZE, call -> call.out().u8(size));
        table.on(Op.LE_CLEAR_RESOLVING_LIST, whenIdle(call -> entries.clear()));
        table.on(Op.LE_ADD_DEVICE_TO_RESOLVING_LIST, whenIdle(call -> {
            Address identity = call.typedAddress(1);
            Refusal.unless(!entries.containsKey(identity), Status.REPEATED_ATTEMPTS);
            Refusal.unless(entries.size() < size, Status.MEMORY_FULL);
            entries.put(
                    identity,
                    new Entry(new Irk(call.in().bytes(16)), new Irk(call.in().bytes(16))));
        }));
        table.on(
                Op.LE_REMOVE_DEVICE_FROM_RESOLVING_LIST,
                whenIdle(call -> entries.values().remove(named(call))));
        table.on(Op.LE_SET_PRIVACY_MODE, whenIdle(call -> named(call).takesIdentity = call.flag("Privacy_Mode")));
        table.on(
                Op.LE_READ_PEER_RESOLVABLE_ADDRESS,
                call -> call.out().bytes(named(call).peer.latest.toWire()));
        table.on(
                Op.LE_READ_LOCAL_RESOLVABLE_ADDRESS,
                call -> call.out().bytes(named(call).local.latest.toWire()));
        table.on(
                Op.LE_SET_RESOLVABLE_PRIVATE_ADDRESS_TIMEOUT,
                call -> lifetime = call.u16("RPA_Timeout", 1, 0xA1B8) * Timeline.SECOND);
        table.on(Op.LE_SET_ADDRESS_RESOLUTION_ENABLE, call -> {
            Refusal.unless(!station.hasLeRole(), Status.DISALLOWED);
            enabled = call.flag("Address_Resolution_Enable");
        });
    }

    private Consumer<Call> whenIdle(Consumer<Call> change) {
        return call -> {
            Refusal.unless(!enabled || !station.hasLeRole(), Status.DISALLOWED);
            change.accept(call);
        };
    }

    private Entry named(Call call) {
        Entry entry = entries.get(call.typedAddress(1));
        if (entry == null) {
            throw new Refusal(Status.UNKNOWN_CONNECTION, "it is not in the resolving list");
        }
        return entry;
    }

    /**
     * Who sends from this address: an identity from the list, or else the address itself. Empty for a peer that uses its
     * identity address although it has an IRK, unless the host has allowed that.
     */
    Optional<Address> identify(Address onAir) {
        if (!enabled) {
            return Optional.of(onAir);
        }
        for (Map.Entry<Address, Entry> each : entries.entrySet()) {
            if (each.getValue().peer.resolves(onAir)) {
                each.getValue().peer.latest = onAir;
                return Optional.of(each.getKey());
            }
        }
        Entry entry = entries.get(onAir);
        return entry != null && entry.peer.exists() && !entry.takesIdentity ? Optional.empty() : Optional.of(onAir);
    }

    /** Whether that peer means us by this private address. */
    boolean isOurs(Address target, Address peerIdentity) {
        Entry entry = entries.get(peerIdentity);
        return enabled && entry != null && entry.local.resolves(target);
    }

    /** Our address towards this peer, if the list makes one. */
    Optional<Address> ownFor(int ownAddressType, Address peerIdentity) {
        return made(ownAddressType, peerIdentity, entry -> entry.local);
    }

    /** The address at which to direct advertising for this peer. */
    Address targetFor(int ownAddressType, Address peerIdentity) {
        return made(ownAddressType, peerIdentity, entry -> entry.peer).orElse(peerIdentity);
    }

    private Optional<Address> made(int ownAddressType, Address peerIdentity, Function<Entry, Irk> key) {
        return Optional.ofNullable(entries.get(peerIdentity))
                .filter(entry -> (ownAddressType & FROM_LIST) != 0)
                .map(key)
                .filter(Irk::exists)
                .map(Irk::current);
    }

    /** Our address wherever the list makes none. */
    Address fallback(int ownAddressType, @Nullable Address random) {
        if ((ownAddressType & 1) == 0) {
            return station.publicAddress();
        }
        if (random == null) {
            throw Refusal.invalid("Own_Address_Type is random, but no random address is set");
        }
        return random;
    }
}
