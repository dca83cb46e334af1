package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.util.Set;
import java.util.function.Predicate;

/** How to scan, and which results to deliver. A result must pass every filter. Immutable. */
public final class ScanOptions {

    private final boolean active;
    private final DutyCycle dutyCycle;
    private final boolean duplicates;
    private final boolean acceptListOnly;
    private final Set<Phy> phys;
    private final Predicate<ScanResult> filter;

    private ScanOptions(
            boolean active,
            DutyCycle dutyCycle,
            boolean duplicates,
            boolean acceptListOnly,
            Set<Phy> phys,
            Predicate<ScanResult> filter) {
        this.active = active;
        this.dutyCycle = dutyCycle;
        this.duplicates = duplicates;
        this.acceptListOnly = acceptListOnly;
        this.phys = phys;
        this.filter = filter;
    }

    /** The defaults: an active and continuous scan on the 1M PHY. Each advertiser is reported when first heard, and when its data changes. */
    public static ScanOptions defaults() {
        return new ScanOptions(true, DutyCycle.CONTINUOUS, false, false, Set.of(Phy.LE_1M), result -> true);
    }

    /** An active scan asks for scan responses, where many devices keep their name; a passive one sends nothing. */
    public ScanOptions withActive(boolean newActive) {
        return new ScanOptions(newActive, dutyCycle, duplicates, acceptListOnly, phys, filter);
    }

    public ScanOptions withDutyCycle(DutyCycle newDutyCycle) {
        return new ScanOptions(active, newDutyCycle, duplicates, acceptListOnly, phys, filter);
    }

    /** Whether every advertisement is reported, changed or not, as is needed to follow the signal strength. */
    public ScanOptions withDuplicates(boolean newDuplicates) {
        return new ScanOptions(active, dutyCycle, newDuplicates, acceptListOnly, phys, filter);
    }

    /** Whether only advertisers on the filter accept list are reported. */
    public ScanOptions withAcceptListOnly(boolean newAcceptListOnly) {
        return new ScanOptions(active, dutyCycle, duplicates, newAcceptListOnly, phys, filter);
    }

    /**
     * The PHYs to scan on: 1M, Coded, or both alternately. 1M also finds the sets whose data is on 2M. Coded needs a
     * chip with that PHY and extended advertising.
     */
    public ScanOptions withPhys(Set<Phy> newPhys) {
        Require.that(
                !newPhys.isEmpty() && !newPhys.contains(Phy.LE_2M),
                "a scan listens on 1M, Coded or both; advertising with data on 2M is found on 1M");
        return new ScanOptions(active, dutyCycle, duplicates, acceptListOnly, Set.copyOf(newPhys), filter);
    }

    /** Listens on each PHY on which this controller can scan. */
    public ScanOptions withEveryPhyOf(ControllerInfo info) {
        boolean coded = info.supports(LeFeature.EXTENDED_ADVERTISING) && info.supports(LeFeature.LE_CODED_PHY);
        return withPhys(coded ? Set.of(Phy.LE_1M, Phy.LE_CODED) : Set.of(Phy.LE_1M));
    }

    /** Adds a filter. It runs on the stack's thread. */
    public ScanOptions matching(Predicate<? super ScanResult> more) {
        return new ScanOptions(active, dutyCycle, duplicates, acceptListOnly, phys, filter.and(more));
    }

    public ScanOptions matchingName(String name) {
        return matching(result -> result.name().filter(name::equals).isPresent());
    }

    public ScanOptions matchingService(Uuid service) {
        return matching(result -> result.data().serviceUuids().contains(service));
    }

    /** Adds a filter for the address in the advertisement, or for the identity address behind it. */
    public ScanOptions matchingAddress(Address address) {
        return matching(
                result -> result.address().equals(address) || result.identity().equals(address));
    }

    public boolean active() {
        return active;
    }

    public DutyCycle dutyCycle() {
        return dutyCycle;
    }

    public boolean duplicates() {
        return duplicates;
    }

    public boolean acceptListOnly() {
        return acceptListOnly;
    }

    public Set<Phy> phys() {
        return phys;
    }

    /** Whether the result passes the filters. */
    public boolean matches(ScanResult result) {
        return filter.test(result);
    }
}
