package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.controller.internal.LeEventMask;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The controller's resolving list, Core Vol 6, Part B, 6. It holds the bonded peers that the controller must recognise
 * by itself, as far as there is room; the others are left to the host. A controller that is not needed for any gets no
 * command. Every change needs advertising, scanning and initiating to pause.
 */
public final class ResolvingList {
    private static final int MEMORY_CAPACITY_EXCEEDED = 0x07;
    private static final int KEY_SIZE = 16;
    private static final int UNKNOWN = -1;

    /** The default mode would ignore a peer that has given us an IRK but uses its identity address, as many do. */
    private static final int DEVICE_PRIVACY_MODE = 1;

    private final EventLoop loop;
    /** For each identity, the peer's key and then ours. */
    private final Map<Address, byte[]> held = new HashMap<>();

    private volatile IdentityKeys keys = IdentityKeys.NONE;
    private volatile Runnable onChange = () -> {};
    private ControllerInfo info;
    private Set<Address> leftToHost = Set.of();
    private @Nullable Address awaitsMode;
    private int capacity;
    private boolean unmasked;
    private boolean enabled;
    private boolean inDoubt;

    ResolvingList(EventLoop loop, ControllerInfo info) {
        this.loop = loop;
        this.info = info;
        onRestart(info);
    }

    /** Sets the source of the IRKs. Any thread. */
    public void setKeys(IdentityKeys newKeys) {
        keys = newKeys;
    }

    /** Sets a listener that runs, on the loop, after {@link #isLeftToHost} has changed for some peer. Any thread. */
    public void setListener(Runnable listener) {
        onChange = listener;
    }

    public Address identityOf(Address address) {
        return keys.resolve(address);
    }

    /** Whether the controller resolves this peer's addresses. */
    public boolean holds(Address peer) {
        return held.containsKey(identityOf(peer));
    }

    /** How commands must name this peer: a controller that resolves its address compares only the identity. */
    public Address nameOf(Address peer) {
        return holds(peer) ? identityOf(peer) : peer;
    }

    /** Whether this awaited peer may use a private address that the controller cannot resolve. */
    public boolean isLeftToHost(Address peer) {
        return leftToHost.contains(identityOf(peer));
    }

    /**
     * The next command that the resolving list needs, or null.
     *
     * @param awaited the peers that the controller should recognise, the most urgent first
     */
    @Nullable
    Step next(List<Address> awaited, Address own) {
        Optional<byte[]> localKey = own.isResolvablePrivate() ? keys.localKey() : Optional.empty();
        Set<Address> peers = awaited.stream()
                .map(this::identityOf)
                .filter(peer -> keys.peerKey(peer).isPresent())
                .collect(Collectors.toCollection(LinkedHashSet::new));
        // Any bonded peer may direct its advertising at a private address of ours, which takes our key to recognise.
        List<Address> candidates = Stream.concat(
                        peers.stream(), localKey.isPresent() ? keys.bondedPeers().stream() : Stream.empty())
                .distinct()
                .toList();
        if (capacity == UNKNOWN) {
            return candidates.isEmpty()
                    ? null
                    : Step.reading(
                            Command.of(Opcode.LE_READ_RESOLVING_LIST_SIZE), in -> capacity = in.u8(), this::giveUp);
        }
        Map<Address, byte[]> wanted = new LinkedHashMap<>();
        candidates.stream().limit(capacity).forEach(peer -> wanted.put(peer, keysFor(peer, localKey)));
        peers.removeAll(wanted.keySet());
        if (!peers.equals(leftToHost)) {
            leftToHost = peers;
            loop.execute(onChange);
        }
        return towards(wanted);
    }

    private byte[] keysFor(Address peer, Optional<byte[]> localKey) {
        byte[] none = new byte[KEY_SIZE];
        return new ByteWriter()
                .bytes(keys.peerKey(peer).orElse(none))
                .bytes(localKey.orElse(none))
                .toArray();
    }

    private @Nullable Step towards(Map<Address, byte[]> wanted) {
        if (inDoubt) {
            return Step.regardless(Command.of(Opcode.LE_CLEAR_RESOLVING_LIST), () -> inDoubt = false);
        }
        if (awaitsMode != null) {
            Command mode = command(Opcode.LE_SET_PRIVACY_MODE, awaitsMode, (byte) DEVICE_PRIVACY_MODE);
            return new Step(mode, () -> awaitsMode = null, this::giveUp);
        }
        for (Address peer : held.keySet()) {
            if (!Arrays.equals(held.get(peer), wanted.get(peer))) {
                return new Step(
                        command(Opcode.LE_REMOVE_DEVICE_FROM_RESOLVING_LIST, peer),
                        () -> held.remove(peer),
                        this::giveUp);
            }
        }
        for (Map.Entry<Address, byte[]> entry : wanted.entrySet()) {
            if (!held.containsKey(entry.getKey())) {
                return add(entry.getKey(), entry.getValue());
            }
        }
        if (held.isEmpty() || enabled) {
            return null;
        }
        return unmasked
                ? new Step(
                        Command.of(Opcode.LE_SET_ADDRESS_RESOLUTION_ENABLE, (byte) 1),
                        () -> enabled = true,
                        this::giveUp)
                : new Step(LeEventMask.of(info, true), () -> unmasked = true, this::giveUp);
    }

    private Step add(Address peer, byte[] bothKeys) {
        return new Step(
                command(Opcode.LE_ADD_DEVICE_TO_RESOLVING_LIST, peer, bothKeys),
                () -> {
                    held.put(peer, bothKeys);
                    awaitsMode = peer;
                },
                failure -> {
                    if (failure instanceof HciException refusal && refusal.status() == MEMORY_CAPACITY_EXCEEDED) {
                        capacity = held.size(); // the size that a controller gives is no promise
                    } else {
                        giveUp(failure);
                    }
                });
    }

    private void giveUp(Throwable failure) {
        LoggerFactory.getLogger(ResolvingList.class)
                .warn("the host resolves all private addresses until the chip restarts: {}", failure.getMessage());
        inDoubt = capacity != UNKNOWN;
        capacity = 0;
        held.clear();
        awaitsMode = null;
    }

    void onRestart(ControllerInfo newInfo) {
        info = newInfo;
        boolean usable = info.supports(LeFeature.LL_PRIVACY) && info.supports(Opcode.LE_SET_PRIVACY_MODE);
        capacity = usable ? UNKNOWN : 0;
        held.clear();
        awaitsMode = null;
        unmasked = false;
        enabled = false;
        inDoubt = false;
    }

    private static Command command(Opcode opcode, Address peer, byte... rest) {
        return Command.of(
                opcode,
                new ByteWriter().bytes(LeCommands.named(peer)).bytes(rest).toArray());
    }
}
