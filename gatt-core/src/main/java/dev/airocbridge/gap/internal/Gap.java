package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.advertising.Advertiser;
import dev.airocbridge.gap.internal.radio.IdentityKeys;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.scanning.Scanner;
import dev.airocbridge.hci.controller.internal.HostStack;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The Generic Access Profile on one controller. Methods are for any thread; results and listeners run on the loop. On a
 * fault every result fails and every link closes, while advertising, scans, background connects, the accept list and
 * the random address are kept for a restart.
 */
public final class Gap implements HostStack {

    private final Radio radio;
    private final LinkTable links;

    private final Advertiser advertiser;
    private final Scanner scanner;
    private final Initiator initiator;
    private final Pager pager;
    private final PageScan pageScan;
    private final GapEvents events;
    /** With the set that advertises for each. */
    private final Map<Address, Integer> listenedFor = new HashMap<>();

    /** Makes GAP for this controller. It sends nothing until it is asked to do something. */
    public Gap(Hci hci, ControllerInfo info) {

        radio = new Radio(hci, info);
        links = new LinkTable(radio.resolvingList()::identityOf);
        advertiser = new Advertiser(radio);
        scanner = new Scanner(radio);
        initiator = new Initiator(radio, links);
        pageScan = new PageScan(radio);
        pager = new Pager(radio, links, pageScan);
        // The page scan precedes the pager, because the controller must be set up before it pages.
        radio.drive(
                List.of(advertiser, scanner, initiator, pageScan, pager),
                () -> advertiser.usesAcceptList() || scanner.usesAcceptList() ? Set.of() : initiator.absentPeers());
        events = new GapEvents(radio, links, advertiser, scanner, initiator, pager);
    }

    public EventLoop loop() {
        return radio.loop();
    }

    /** Hears of each new link inside its connection event: before its data, and before a connect's result. */
    public Registration onLink(Consumer<? super Link> listener) {
        return events.onLink(listener);
    }

    /** The open links, oldest first. */
    public List<Link> links() {
        return links.all();
    }

    /** Starts advertising, or changes it. New data alone takes effect without a pause. */
    public Pending<Void> advertise(Advertising advertising) {
        return radio.startLe(result -> advertiser.start(advertising, false, result));
    }

    public Pending<Void> stopAdvertising() {
        return radio.stop(advertiser::stopAll);
    }

    public Pending<Void> stopAdvertising(int set) {
        return radio.stop(result -> advertiser.stop(set, result));
    }

    /** The transmit power in dBm of a set that is on the air on a controller with extended advertising. */
    public OptionalInt advertisingPower(int set) {
        return advertiser.power(set);
    }

    public ControllerInfo info() {
        return radio.info();
    }

    public boolean isAdvertising() {
        return advertiser.isRunning();
    }

    /** Puts the peer on the accept list, and advertises for those on the list only. */
    public Pending<Void> listen(Address peer, Advertising advertising) {
        return addToAcceptList(peer)
                .then(added -> radio.start(result -> {
                    advertiser.start(advertising, true, result);
                    listenedFor.put(peer, advertising.set());
                }));
    }

    /** Takes the peer off the accept list. Advertising stops with the last peer that was listened for. */
    public Pending<Void> stopListening(Address peer) {
        return radio.stop(result -> {
                    Integer set = listenedFor.remove(peer);
                    if (set != null && !listenedFor.containsValue(set)) {
                        advertiser.stop(set, result);
                    } else {
                        result.complete(null);
                    }
                })
                .then(stopped -> removeFromAcceptList(peer));
    }

    /** Completes once the controller scans. Closing the registration removes this listener. */
    public Pending<Registration> scan(ScanOptions options, Consumer<? super ScanResult> listener) {
        return radio.startLe(result -> scanner.start(options, listener, result));
    }

    /** Scans until a result passes the filters, or fails with a {@code DeadlineException}. */
    public Pending<ScanResult> find(ScanOptions options, Duration timeout) {
        return radio.startLe(result -> scanner.find(options, timeout, result));
    }

    /**
     * Connects directly, and completes with the link once it is established, or with an existing one. Cancelling the
     * result withdraws the attempt.
     */
    public Pending<Link> connect(Address peer, ConnectOptions options) {
        return options.transport() == Transport.LE
                ? connectLe(peer, options, new LostLinks(peer, options))
                : radio.start(result -> pager.connect(peer, options, result));
    }

    /**
     * Connects over LE, for a caller that makes several tries. {@code lost} counts the links that fail to establish
     * over all of them.
     */
    public Pending<Link> connectLe(Address peer, ConnectOptions options, LostLinks lost) {
        return radio.startLe(result -> initiator.connect(peer, options, lost, result));
    }

    /** Fails the direct attempts at this peer with the reason {@code CANCEL}, and says whether there were any. */
    public Pending<Boolean> cancelConnect(Address peer) {
        return loop().submit(result -> {
            boolean paging = pager.cancel(peer);
            result.complete(initiator.cancel(peer) || paging);
        });
    }

    /** Connects whenever the peer advertises, again after each disconnect, until cancelled. */
    public Pending<Void> connectInBackground(Address peer, ConnectOptions options) {
        return radio.startLe(result -> {
            Require.that(options.transport() == Transport.LE, "only LE has background connections");
            initiator.addBackground(peer, options);
            result.complete(null);
        });
    }

    /**
     * Stops connecting to the peer in the background, and completes with whether that was in progress. An existing link
     * stays.
     */
    public Pending<Boolean> cancelBackgroundConnect(Address peer) {
        return loop().submit(result -> {
            result.complete(initiator.removeBackground(peer));
            radio.advance();
        });
    }

    /** Answers pages and, if there is a name, inquiries. Fails with an {@code HciException} without BR/EDR. */
    public Pending<Void> acceptBredr(@Nullable String discoverableAs) {
        return radio.start(result -> pageScan.start(discoverableAs, result));
    }

    public Pending<Void> stopAcceptingBredr() {
        return radio.stop(pageScan::stop);
    }

    /** Whether to offer Secure Connections on BR/EDR. It counts only before BR/EDR is first used. */
    public void setBredrSecureConnections(boolean offered) {
        pageScan.setSecureConnections(offered);
    }

    /** Adds the peer to the filter accept list. Fails with an {@code HciException} if the controller's list is full. */
    public Pending<Void> addToAcceptList(Address peer) {
        return radio.startLe(result -> radio.acceptList().add(peer, result));
    }

    public Pending<Void> removeFromAcceptList(Address peer) {
        return radio.stop(result -> radio.acceptList().remove(Set.of(peer), result));
    }

    public Pending<Void> clearAcceptList() {
        return radio.stop(result -> radio.acceptList().remove(acceptList(), result));
    }

    public Set<Address> acceptList() {
        return radio.acceptList().entries();
    }

    /** The address with which we advertise, scan and connect on LE. */
    public Address localAddress() {
        return radio.address().current();
    }

    /**
     * Uses a random address, static or private, or the controller's public one again. Advertising, scanning and
     * connecting pause for the change; links keep the address with which they were made.
     */
    public Pending<Void> setLocalAddress(Address address) {
        return radio.startLe(result -> radio.address().set(address, result));
    }

    /** Tells who is behind a private address, and gives the keys for the controller's resolving list. */
    public void setIdentityKeys(IdentityKeys keys) {
        radio.resolvingList().setKeys(keys);
    }

    /** Loop only. */
    public void onIdentityKeysChanged() {
        radio.advance();
    }

    /** Whether the controller cannot recognise this background peer, so that the caller must search for it. Loop only. */
    public boolean isLeftToHost(Address peer) {
        return radio.resolvingList().isLeftToHost(peer);
    }

    /** Runs, on the loop, after {@link #isLeftToHost} has changed for some peer. */
    public void onResolvingChange(Runnable listener) {
        radio.resolvingList().setListener(listener);
    }

    /** Decides, on the loop, which of a peer's valid parameter requests are accepted. At first, all. */
    public void setParameterPolicy(Predicate<? super ConnectionParameters> policy) {
        events.setParameterPolicy(policy);
    }

    @Override
    public void onEvent(Event event) {
        events.onEvent(event);
    }

    @Override
    public void onFault(ControllerException fault) {
        events.onFault(fault);
    }

    @Override
    public void onRestart(ControllerInfo info) {
        radio.onRestart(info);
    }
}
