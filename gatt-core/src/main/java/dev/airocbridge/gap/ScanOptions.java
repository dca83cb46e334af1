package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.uuid.Uuid;
import java.util.function.Predicate;

/** How to scan, and which results to deliver. A result must pass every filter. Immutable. */
public final class ScanOptions {

    private final boolean active;
    private final DutyCycle dutyCycle;
    private final boolean duplicates;
    private final boolean acceptListOnly;
    private final Predicate<ScanResult> filter;

    private ScanOptions(
            boolean active,
            DutyCycle dutyCycle,
            boolean duplicates,
            boolean acceptListOnly,
            Predicate<ScanResult> filter) {
        this.active = active;
        this.dutyCycle = dutyCycle;
        this.duplicates = duplicates;
        this.acceptListOnly = acceptListOnly;
        this.filter = filter;
    }

    /**
     * The defaults: an active and continuous scan. Each advertiser is reported when first heard, and when its data
     * changes.
     */
    public static ScanOptions defaults() {
        return new ScanOptions(true, DutyCycle.CONTINUOUS, false, false, result -> true);
    }

    /** An active scan asks for scan responses, where many devices keep their name; a passive one sends nothing. */
    public ScanOptions withActive(boolean newActive) {
        return new ScanOptions(newActive, dutyCycle, duplicates, acceptListOnly, filter);
    }

    public ScanOptions withDutyCycle(DutyCycle newDutyCycle) {
        return new ScanOptions(active, newDutyCycle, duplicates, acceptListOnly, filter);
    }

    /** Whether every advertisement is reported, changed or not, as is needed to follow the signal strength. */
    public ScanOptions withDuplicates(boolean newDuplicates) {
        return new ScanOptions(active, dutyCycle, newDuplicates, acceptListOnly, filter);
    }

    /** Whether only advertisers on the filter accept list are reported. */
    public ScanOptions withAcceptListOnly(boolean newAcceptListOnly) {
        return new ScanOptions(active, dutyCycle, duplicates, newAcceptListOnly, filter);
    }

    /** Adds a filter. It runs on the stack's thread. */
    public ScanOptions matching(Predicate<? super ScanResult> more) {
        return new ScanOptions(active, dutyCycle, duplicates, acceptListOnly, filter.and(more));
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

    /** Whether the result passes the filters. */
    public boolean matches(ScanResult result) {
        return filter.test(result);
    }
}
