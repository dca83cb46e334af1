package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** The protocols, with what must be known of each before there is a link. */
public enum ProtocolKind {
    TPUT(TputService.NAME, TputService.SERVICE, Settings.AUTOMATIC, List.of(Mode.values())),
    BUMBLE("Bumble", Bumble.SERVICE, AttBearer.MAX_MTU, List.of(Mode.WRITE, Mode.NOTIFY, Mode.PING)),
    NORDIC("Nordic_Throughput", Nordic.SERVICE, Nordic.MTU, List.of(Mode.WRITE)),
    SILABS("Throughput Test", Silabs.SERVICE, Settings.AUTOMATIC, List.of(Mode.NOTIFY, Mode.INDICATE, Mode.WRITE));

    private final String deviceName;

    @SuppressWarnings("ImmutableEnumChecker") // a Uuid is immutable
    private final Uuid service;

    private final int mtu;

    @SuppressWarnings("ImmutableEnumChecker") // made by List.of
    private final List<Mode> modes;

    /**
     * Describes a protocol.
     *
     * @param mtu what its own tools need for their usual values
     * @param modes first the one that a peer with default settings expects
     */
    ProtocolKind(String deviceName, Uuid service, int mtu, List<Mode> modes) {
        this.deviceName = deviceName;
        this.service = service;
        this.mtu = mtu;
        this.modes = modes;
    }

    /** The first protocol whose service the peer has. */
    public static Optional<ProtocolKind> in(RemoteDatabase database) {
        return Arrays.stream(values())
                .filter(kind -> database.service(kind.service).isPresent())
                .findFirst();
    }

    /** The protocol that a peer of this Device Name has on its channel. Bumble's channel server has no service. */
    public static Optional<ProtocolKind> onChannelOf(String name) {
        return name.equals(BUMBLE.deviceName) || name.equals("Speed Peripheral")
                ? Optional.of(BUMBLE)
                : Optional.empty();
    }

    /** The name to advertise, which some centrals look for. */
    public String deviceName() {
        return deviceName;
    }

    public Advertising.Builder advertising() {
        Advertising.Builder named = Advertising.builder().name(deviceName);
        return this == TPUT || this == NORDIC ? named.services(service) : named;
    }

    /** A new database for a peripheral. */
    public GattDatabase database() {
        return switch (this) {
            case TPUT -> TputService.databaseWithIndications();
            case BUMBLE -> database(deviceName, List.of(Bumble.service()));
            case NORDIC -> database(deviceName, List.of(Nordic.service()));
            case SILABS -> database(deviceName, List.of(Silabs.service(true), SilabsInformation.service()));
        };
    }

    /** What a central must serve from the moment that it connects, if anything. */
    public Optional<GattDatabase> centralDatabase(Mode mode) {
        return this == SILABS && mode == Mode.WRITE
                ? Optional.of(database("airoc", List.of(Silabs.service(false))))
                : Optional.empty();
    }

    private static GattDatabase database(String name, List<Service.Builder> own) {
        List<Service.Builder> services = new ArrayList<>(own);
        services.addAll(0, List.of(StandardServices.genericAccess(name), StandardServices.genericAttribute()));
        return GattDatabase.of(services);
    }

    public Protocol create(End end) {
        return switch (this) {
            case TPUT -> new Tput(end);
            case BUMBLE -> new Bumble(end);
            case NORDIC -> new Nordic(end);
            case SILABS -> new Silabs(end);
        };
    }

    public boolean runsOnChannels() {
        return this == TPUT || this == BUMBLE;
    }

    /** Whether a sender decides how long a run is, and expects its receiver to stay to the end. */
    public boolean senderEndsRun() {
        return this == BUMBLE || this == NORDIC;
    }

    /** The largest ATT MTU that its values may fill. */
    public int mostMtu() {
        return this == SILABS ? Silabs.MAX_MTU : AttBearer.MAX_MTU;
    }

    Mode usualMode() {
        return modes.get(0);
    }

    int usualMtu() {
        return mtu;
    }

    /** Throws {@link IllegalArgumentException} if the protocol cannot make such a run. */
    void check(Settings settings, boolean onChannel) {
        Require.that(!onChannel || runsOnChannels(), "the " + this + " protocol does not run on a channel");
        Require.that(
                modes.contains(settings.mode()),
                "the " + this + " protocol has no mode " + settings.mode() + ", only "
                        + modes.stream().map(Mode::toString).collect(Collectors.joining(", ")));
        int least = this == BUMBLE ? Bumble.leastSize(onChannel) : 0;
        Require.that(
                settings.size() == Settings.AUTOMATIC || settings.size() >= least,
                "a value of the " + this + " protocol has at least " + least + " bytes, not " + settings.size());
        Require.that(
                this != SILABS || Math.max(settings.mtu(), settings.size() + AttBearer.HEADER_SIZE) <= Silabs.MAX_MTU,
                "the silabs protocol allows an MTU of at most 255, and so values of at most 252 bytes");
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
