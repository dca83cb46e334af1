package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.spec.Address;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An advertisement, joined with its scan response. */
record Sighting(
        Address address,
        Address identity,
        OptionalInt rssi,
        boolean isConnectable,
        boolean isExtended,
        OptionalInt set,
        Phy phy,
        OptionalInt radioPower,
        Part advertised,
        Part responded)
        implements ScanResult {

    /** The data of the advertisement or of the scan response. */
    record Part(AdvertisingData data, boolean truncated) {
        static final Part NONE = new Part(AdvertisingData.EMPTY, false);
    }

    /**
     * The result after a new report.
     *
     * @param last what was heard from that advertiser before
     */
    static Sighting of(Report report, Address identity, @Nullable Sighting last) {
        Part part = new Part(AdvertisingData.parse(report.data()), report.isTruncated());
        boolean connectable = report.isConnectable();
        OptionalInt power = report.power();
        Part advertised = report.isScanResponse() ? Part.NONE : part;
        Part responded = report.isScanResponse() ? part : Part.NONE;
        if (last != null && report.isScanResponse()) {
            connectable = last.isConnectable;
            power = power.isPresent() ? power : last.radioPower;
            advertised = last.advertised;
        } else if (last != null && report.isScannable()) {
            responded = last.responded;
        }
        return new Sighting(
                report.address(),
                identity,
                report.rssi(),
                connectable,
                report.isExtended(),
                report.set(),
                report.phy(),
                power,
                advertised,
                responded);
    }

    Sighting at(Address onAir) {
        return new Sighting(
                onAir, identity, rssi, isConnectable, isExtended, set, phy, radioPower, advertised, responded);
    }

    /** Whether it differs in more than its signal's strength. */
    boolean differsFrom(Sighting other) {
        return !identity.equals(other.identity)
                || isConnectable != other.isConnectable
                || phy != other.phy
                || !radioPower.equals(other.radioPower)
                || !advertised.equals(other.advertised)
                || !responded.equals(other.responded);
    }

    @Override
    public AdvertisingData advertisement() {
        return advertised.data();
    }

    @Override
    public AdvertisingData scanResponse() {
        return responded.data();
    }

    @Override
    public boolean isTruncated() {
        return advertised.truncated() || responded.truncated();
    }

    @Override
    public String toString() {
        return address
                + (identity.equals(address) ? "" : " (" + identity + ")")
                + name().map(name -> " \"" + PeerText.escape(name) + "\"").orElse("")
                + (rssi.isPresent() ? ", " + rssi.getAsInt() + " dBm" : "")
                + (isConnectable ? ", connectable" : ", not connectable")
                + (isExtended ? ", extended on " + phy.label() : "")
                + (isTruncated() ? ", truncated" : "");
    }
}
