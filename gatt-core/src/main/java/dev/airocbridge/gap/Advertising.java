package dev.airocbridge.gap;

import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What to advertise, and how. It uses legacy PDUs, which every device hears, unless it is {@linkplain
 * Builder#extended() extended}. Immutable.
 *
 * <p>The flags come first, then the structures that cannot be cut, the service UUIDs and the name. What does not fit
 * the advertisement goes into the scan response; past that, UUID lists are marked incomplete and the name is shortened.
 */
public final class Advertising {
    /** How peers may respond to the advertisement. */
    public enum Mode {
        /** Peers may ask for the scan response, and connect. */
        CONNECTABLE,
        /** Peers may only ask for the scan response. */
        SCANNABLE,
        /** Peers may only listen. There is no scan response. */
        BROADCAST
    }

    /** When advertising starts again after a connection has ended it. */
    public enum Resume {
        NEVER,
        /** When that connection has ended: one central at a time. */
        AFTER_DISCONNECT,
        /** At once, for as many centrals as the controller takes. */
        ALWAYS
    }

    /** The highest number of an advertising set. A chip may have fewer sets. */
    public static final int LAST_SET = 15;

    private static final int GENERAL_DISCOVERABLE = 0x02;
    private static final int BREDR_NOT_SUPPORTED = 0x04;

    private final Mode mode;
    private final Resume resume;
    private final Duration interval;
    private final boolean acceptListOnly;
    private final @Nullable Address target;
    private final int set;
    private final boolean extended;
    private final Phy phy;
    private final OptionalInt radioPower;
    private final AdvertisingData advertisement;
    private final AdvertisingData scanResponse;

    private Advertising(Builder builder, AdvertisingData advertisement, AdvertisingData scanResponse) {
        this.mode = builder.mode;
        this.resume = builder.resume;
        this.interval = builder.interval;
        this.acceptListOnly = builder.acceptListOnly;
        this.target = builder.target;
        this.set = builder.set;
        this.extended = builder.extended;
        this.phy = builder.phy;
        this.radioPower = builder.radioPower;
        this.advertisement = advertisement;
        this.scanResponse = scanResponse;
    }

    /** A builder whose defaults are connectable and discoverable, every 30 ms, resuming after a disconnect. */
    public static Builder builder() {
        return new Builder();
    }

    /** The builder's defaults, with a name and services. */
    public static Advertising of(String name, Uuid... services) {
        return builder().name(name).services(services).build();
    }

    public Mode mode() {
        return mode;
    }

    public Resume resume() {
        return resume;
    }

    public Duration interval() {
        return interval;
    }

    public boolean acceptListOnly() {
        return acceptListOnly;
    }

    public Optional<Address> target() {
        return Optional.ofNullable(target);
    }

    public int set() {
        return set;
    }

    public boolean isExtended() {
        return extended;
    }

    /** The PHY that carries the data, and on which a connection starts. */
    public Phy phy() {
        return phy;
    }

    /** The transmit power asked for, in dBm; empty if the chip chooses. */
    public OptionalInt radioPower() {
        return radioPower;
    }

    public AdvertisingData advertisement() {
        return advertisement;
    }

    public AdvertisingData scanResponse() {
        return scanResponse;
    }

    /** Describes what to advertise. For one thread at a time. */
    public static final class Builder {
        private final List<Consumer<AdvertisingLayout>> structures = new ArrayList<>();
        private final Set<Uuid> services = new LinkedHashSet<>();
        private Mode mode = Mode.CONNECTABLE;
        private Resume resume = Resume.AFTER_DISCONNECT;
        private Duration interval = Duration.ofMillis(30);
        private int flags = GENERAL_DISCOVERABLE | BREDR_NOT_SUPPORTED;
        private String name = "";
        private boolean acceptListOnly;
        private @Nullable Address target;
        private int set;
        private boolean extended;
        private Phy phy = Phy.LE_1M;
        private OptionalInt radioPower = OptionalInt.empty();
        private @Nullable AdvertisingData rawData;
        private AdvertisingData rawResponse = AdvertisingData.EMPTY;

        private Builder() {}

        public Builder name(String newName) {
            name = newName;
            return this;
        }

        public Builder services(Uuid... uuids) {
            services.addAll(List.of(uuids));
            return this;
        }

        /** The Flags structure; 0 leaves it out. The default, 0x06, is general discoverable and LE only. */
        public Builder flags(int newFlags) {
            flags = Require.inRange("the advertising flags", newFlags, 0, 0xFF);
            return this;
        }

        public Builder appearance(int appearance) {
            Require.inRange("an appearance", appearance, 0, 0xFFFF);
            return structure(
                    AdvertisingData.APPEARANCE, new ByteWriter().u16(appearance).toArray());
        }

        /** Adds the TX Power Level structure, in dBm. It does not set the {@linkplain #radioPower radio's power}. */
        public Builder txPower(int dbm) {
            return structure(AdvertisingData.TX_POWER, new byte[] {(byte) Require.inRange("a power", dbm, -127, 127)});
        }

        public Builder manufacturerData(int company, byte[] value) {
            Require.inRange("a company identifier", company, 0, 0xFFFF);
            return structure(
                    AdvertisingData.MANUFACTURER_DATA,
                    new ByteWriter().u16(company).bytes(value).toArray());
        }

        public Builder serviceData(Uuid service, byte[] value) {
            return structure(
                    service.is16Bit() ? AdvertisingData.SERVICE_DATA_16 : AdvertisingData.SERVICE_DATA_128,
                    new ByteWriter().bytes(service.toWire()).bytes(value).toArray());
        }

        /** Adds a structure of any AD type. */
        public Builder structure(int type, byte[] value) {
            byte[] copy = value.clone();
            structures.add(layout -> layout.add(type, copy));
            return this;
        }

        /** Advertises exactly these bytes, in place of all that the other methods add. For more than 31, call {@link #extended()} first. */
        public Builder raw(AdvertisingData advertisement, AdvertisingData scanResponse) {
            int most = extended ? AdvertisingData.MAX_SIZE : AdvertisingData.LEGACY_SIZE;
            Require.inRange("the size of advertising data", advertisement.size(), 0, most);
            Require.inRange("the size of a scan response", scanResponse.size(), 0, most);
            rawData = advertisement;
            rawResponse = scanResponse;
            return this;
        }

        public Builder mode(Mode newMode) {
            mode = newMode;
            return this;
        }

        public Builder resume(Resume newResume) {
            resume = newResume;
            return this;
        }

        /**
         * Sets the advertising interval, from 20 ms to 10.24 s. Controllers before Bluetooth 5.0 need 100 ms or more
         * unless it is connectable.
         */
        public Builder interval(Duration newInterval) {
            interval = TimeStep.SLOT.round("an advertising interval", newInterval, 0x20, 0x4000);
            return this;
        }

        /** Only peers on the filter accept list may connect, or ask for the scan response. */
        public Builder acceptListOnly() {
            acceptListOnly = true;
            return this;
        }

        /** Low duty cycle directed advertising: only this peer may connect, and no data is sent unless it is extended. */
        public Builder directedAt(Address peer) {
            target = peer;
            return this;
        }

        /**
         * Uses extended advertising PDUs, which only a chip with extended advertising can send or hear. They hold 244
         * bytes if connectable, and otherwise 1,650 or the chip's limit. A scannable set has all its data in the scan
         * response, and the other modes have no scan response.
         */
        public Builder extended() {
            extended = true;
            return this;
        }

        /**
         * Makes the advertising {@linkplain #extended() extended}, on this PHY. With 2M, the packet that points to the
         * data is on 1M.
         */
        public Builder phy(Phy newPhy) {
            phy = newPhy;
            return extended();
        }

        /**
         * Sets the highest transmit power, in dBm; the chip may choose less. It needs a chip with extended advertising.
         */
        public Builder radioPower(int dbm) {
            radioPower = OptionalInt.of(Require.inRange("a radio power", dbm, -127, 20));
            return this;
        }

        /**
         * Chooses the advertising set, from 0 to {@link Advertising#LAST_SET}. Sets with different numbers are on the
         * air together. Any but the default, 0, needs a chip with extended advertising.
         */
        public Builder set(int number) {
            set = Require.inRange("the number of an advertising set", number, 0, LAST_SET);
            return this;
        }

        /**
         * Lays the structures out in the advertisement and the scan response.
         *
         * @throws IllegalArgumentException if a structure that cannot be cut does not fit
         */
        public Advertising build() {
            Require.that(target == null || mode == Mode.CONNECTABLE, "directed advertising must be connectable");
            AdvertisingLayout layout =
                    extended ? AdvertisingLayout.extended(mode, target != null) : AdvertisingLayout.legacy(mode);
            Advertising built = rawData != null ? new Advertising(this, rawData, rawResponse) : layOut(layout);
            if (extended) {
                String of = " of extended " + mode.name().toLowerCase(Locale.ROOT) + " advertising";
                Require.inRange("the size of the data" + of, built.advertisement.size(), 0, layout.dataSize());
                Require.inRange(
                        "the size of the scan response" + of,
                        built.scanResponse.size(),
                        mode == Mode.SCANNABLE ? 1 : 0,
                        layout.responseSize());
            }
            return built;
        }

        private Advertising layOut(AdvertisingLayout layout) {
            if (flags != 0 && layout.dataSize() > 0) { // a scan response may not hold them
                layout.add(AdvertisingData.FLAGS, new byte[] {(byte) flags});
            }
            structures.forEach(structure -> structure.accept(layout));
            List<Uuid> uuids = List.copyOf(services);
            layout.addUuids(uuids, 2, AdvertisingData.ALL_UUIDS_16, AdvertisingData.SOME_UUIDS_16);
            layout.addUuids(uuids, 16, AdvertisingData.ALL_UUIDS_128, AdvertisingData.SOME_UUIDS_128);
            layout.addName(name);
            return new Advertising(this, layout.data(), layout.response());
        }
    }
}
