package dev.airocbridge.gap.internal.advertising;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.LeCommands;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteReader;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The advertising sets. A controller without extended advertising has only set 0. */
public final class Advertiser implements Activity {
    private final Radio radio;
    private final SetLimits limits = new SetLimits();
    private final Map<Integer, AdvertisingSet> sets = new ConcurrentSkipListMap<>();
    private @Nullable Address lastAddress;

    public Advertiser(Radio radio) {
        this.radio = radio;
    }

    /** Replaces whatever that set advertises. */
    public void start(Advertising advertising, boolean filtered, Pending<Void> result) {
        limits.obstacleTo(advertising, radio.commands()).ifPresent(obstacle -> {
            throw LeCommands.unsupported(obstacle);
        });
        sets.computeIfAbsent(
                        advertising.set(),
                        number -> new AdvertisingSet(number, radio, limits, own -> lastAddress = own))
                .start(advertising, filtered, result);
    }

    public void stop(int number, Pending<Void> result) {
        AdvertisingSet set = sets.get(number);
        if (set == null) {
            result.complete(null);
        } else {
            set.stop(result);
        }
    }

    public void stopAll(Pending<Void> result) {
        Pending<Void> all = radio.loop().newPending();
        all.complete(null);
        for (AdvertisingSet set : sets.values()) {
            Pending<Void> one = radio.loop().newPending();
            set.stop(one);
            all = all.then(before -> one);
        }
        EventLoop.forward(all, result);
    }

    /** The address that was last advertised. */
    public @Nullable Address lastAddress() {
        return lastAddress;
    }

    /** The transmit power that the controller chose for a set that is on the air, in dBm. Any thread. */
    public OptionalInt power(int number) {
        AdvertisingSet set = sets.get(number);
        return set != null && set.isRunning() ? set.power() : OptionalInt.empty();
    }

    /** Any thread. */
    @Override
    public boolean isRunning() {
        return sets.values().stream().anyMatch(AdvertisingSet::isRunning);
    }

    @Override
    public boolean usesAcceptList() {
        return sets.values().stream().anyMatch(AdvertisingSet::usesAcceptList);
    }

    @Override
    public Collection<Address> awaitedPeers() {
        return sets.values().stream().flatMap(set -> set.target().stream()).toList();
    }

    @Override
    public @Nullable Step next(boolean paused) {
        for (AdvertisingSet set : sets.values()) {
            Step step = set.next(paused);
            if (step != null) {
                return step;
            }
        }
        return null;
    }

    /**
     * False for a central that the controller let in only because the host does the filtering. The connection event does
     * not name the set, so a central that one set turns away must be invited by another.
     */
    public boolean admits(Link link) {
        return sets.values().stream().noneMatch(set -> set.turnsAway(link))
                || sets.values().stream().anyMatch(set -> set.invites(link));
    }

    /** A central has connected. If that can have been to more than one set, {@link #onSetTerminated} will tell. */
    public void onConnected(Link link) {
        // A set that is off counts too, since the event can trail the command that stopped it.
        List<AdvertisingSet> sources =
                sets.values().stream().filter(AdvertisingSet::wasConnectable).toList();
        for (AdvertisingSet set : sets.values()) {
            if (!radio.commands().isExtended() || sources.equals(List.of(set)) || set.awaits(link)) {
                set.onConnected(link);
            }
        }
    }

    /** LE Advertising Set Terminated. */
    public void onSetTerminated(ByteReader in, IntFunction<Optional<Link>> links) {
        int status = in.u8();
        AdvertisingSet set = sets.get(in.u8());
        int handle = in.u16();
        if (set == null) {
            return;
        }
        if (status == HciStatus.SUCCESS) {
            links.apply(handle).ifPresentOrElse(set::onConnected, () -> set.await(handle));
        } else {
            set.onStopped();
        }
    }

    /** The controller stopped advertising for a connection that then came to nothing. */
    public void onConnectionFailed() {
        if (!radio.commands().isExtended()) { // otherwise LE Advertising Set Terminated names the set
            sets.values().forEach(AdvertisingSet::onStopped);
        }
    }

    @Override
    public void retry() {
        sets.values().forEach(AdvertisingSet::retry);
    }

    public void onClosed(Link link, DisconnectReason reason) {
        sets.values().forEach(set -> set.onClosed(link, reason));
    }

    @Override
    public void onFault(ControllerException fault) {
        limits.forget();
        sets.values().forEach(set -> set.onFault(fault));
    }
}
