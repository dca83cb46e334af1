package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.uuid.Uuid;
import java.util.function.Predicate;

/** How to scan, and which results to deliver. A result must pass every filter. Immutable. */
public final class ScanSettings {
    /** Active and continuous; each advertiser is reported when first heard, and when its data changes. */
    public static final ScanSettings DEFAULT =
            new ScanSettings(true, DutyCycle.CONTINUOUS, false, false, result -> true);

    private final boolean active;
    private final DutyCycle dutyCycle;
    private final boolean duplicates;
    private final boolean acceptListOnly;
    private final Predicate<ScanResult> filter;

    private ScanSettings(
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

    /** An active scan asks for scan responses, where many devices keep their name; a passive one sends nothing. */
    public ScanSettings withActive(boolean newActive) {
        return new ScanSettings(newActive, dutyCycle, duplicates, acceptListOnly, filter);
    }

    public ScanSettings withDutyCycle(DutyCycle newDutyCycle) {
        return new ScanSettings(active, newDutyCycle, duplicates, acceptListOnly, filter);
    }

    /** Reports every advertisement, changed or not, as following a signal's strength needs. */
    public ScanSettings withDuplicates(boolean newDuplicates) {
        return new ScanSettings(active, dutyCycle, newDuplicates, acceptListOnly, filter);
    }

    /** Only advertisers on the filter accept list. */
    public ScanSettings withAcceptListOnly(boolean newAcceptListOnly) {
        return new ScanSettings(active, dutyCycle, duplicates, newAcceptListOnly, filter);
    }

    /** Adds a filter. It runs on the stack's thread. */
    public ScanSettings matching(Predicate<? super ScanResult> more) {
        return new ScanSettings(active, dutyCycle, duplicates, acceptListOnly, filter.and(more));
    }

    public ScanSettings matchingName(String name) {
        return matching(result -> result.name().filter(name::equals).isPresent());
    }

    public ScanSettings matchingService(Uuid service) {
        return matching(result -> result.data().serviceUuids().contains(service));
    }

    /** The address in the advertisement, or the identity behind it. */
    public ScanSettings matchingAddress(Address address) {
        return matching(
                result -> result.address().equals(address) || result.identity().equals(address));
    }

    public boolean isActive() {
        return active;
    }

    public DutyCycle dutyCycle() {
        return dutyCycle;
    }

    public boolean reportsDuplicates() {
        return duplicates;
    }

    public boolean isAcceptListOnly() {
        return acceptListOnly;
    }

    /** Whether the result passes the filters. */
    public boolean matches(ScanResult result) {
        return filter.test(result);
    }
}
