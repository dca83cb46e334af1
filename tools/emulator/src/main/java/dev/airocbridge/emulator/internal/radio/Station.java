package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;
import dev.airocbridge.emulator.internal.radio.advertising.CommandKinds;
import dev.airocbridge.emulator.internal.radio.advertising.Initiator;
import dev.airocbridge.emulator.internal.radio.advertising.ResolvingList;
import dev.airocbridge.emulator.internal.radio.advertising.Scanner;
import dev.airocbridge.emulator.internal.radio.bredr.ClassicLinkCommands;
import dev.airocbridge.emulator.internal.radio.bredr.ClassicSettings;
import dev.airocbridge.emulator.internal.radio.bredr.Inquirer;
import dev.airocbridge.emulator.internal.radio.bredr.Pager;
import dev.airocbridge.hci.spec.Address;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Supplier;

/** A chip's radio from one reset to the next. A reset stops it and makes a new one. */
public final class Station {
    public final Air air;
    public final Timeline timeline;
    public final Antenna antenna;
    public final Capabilities capabilities;
    public final HostInterface host;
    public final Links links;
    public final LeSettings le;
    final Advertiser advertiser;
    public final Scanner scanner;
    public final Initiator initiator;
    public final ResolvingList resolvingList;
    public final ClassicSettings classic;
    public final Pager pager;
    public final RfTests rfTests;
    private final Supplier<Address> publicAddress;
    private boolean stopped;

    /** Until when the radio is taken by an exchange on one of its links. */
    long busyUntil;

    /** The senders whose packets found no room here, the one that has waited longest first. */
    private final Queue<LinkEnd> waitingForRoom = new ArrayDeque<>();

    public Station(
            Air air,
            Antenna antenna,
            Capabilities capabilities,
            HostInterface host,
            Supplier<Address> address,
            byte[] name) {
        this.air = air;
        this.timeline = air.timeline;
        this.antenna = antenna;
        this.capabilities = capabilities;
        this.host = host;
        this.publicAddress = address;
        this.links = new Links(this);
        this.le = new LeSettings(this);
        this.advertiser = new Advertiser(this);
        this.scanner = new Scanner(this);
        this.initiator = new Initiator(this);
        this.resolvingList = new ResolvingList(this);
        this.classic = new ClassicSettings(this, name);
        this.pager = new Pager(this);
        this.rfTests = new RfTests(this);
        air.join(this);
    }

    public void register(CommandTable table) {
        links.register(table);
        if (hasLe()) {
            le.register(table);
            resolvingList.register(table);
            CommandKinds kinds = new CommandKinds(table, capabilities.features().advertisingSets() > 0);
            advertiser.register(table, kinds);
            scanner.register(kinds);
            initiator.register(table, kinds);
            new LeLinkCommands(this, table).register();
            rfTests.registerLe(table);
        }
        classic.register(table);
        if (hasBredr()) {
            pager.register(table);
            new Inquirer(this).register(table);
            new ClassicLinkCommands(this, table).register();
        }
        rfTests.register(table);
    }

    /** An ACL packet from the host, with its H4 type byte. */
    public void acl(byte[] packet, int length) {
        links.acl(packet, length);
    }

    /** To be called after a change to the antenna. */
    public void conditionsChanged() {
        links.all().forEach(end -> end.link.checkContact());
    }

    public int linkCount() {
        return links.all().size();
    }

    /** Falls silent without a word to its peers, whose links then time out. */
    public void stop() {
        stopped = true;
        air.leave(this);
        links.all().forEach(end -> end.link.abandon(end));
    }

    public Optional<String> rfTest() {
        return rfTests.description();
    }

    public boolean isStopped() {
        return stopped;
    }

    public boolean hasLe() {
        return !antenna.has(Defect.NO_LE);
    }

    public boolean hasBredr() {
        return capabilities.features().bredr();
    }

    /** Whether it advertises, scans or initiates. */
    public boolean hasLeRole() {
        return advertiser.isOn() || scanner.isOn() || initiator.isOn();
    }

    public Address publicAddress() {
        return publicAddress.get();
    }

    /** An alarm that does nothing once this station has stopped. */
    public Alarm alarm(Runnable task) {
        return timeline.alarm(() -> {
            if (!stopped) {
                task.run();
            }
        });
    }

    /** Whether there is room for a packet from this sender. Links get it in turn, so that a slow line starves none. */
    boolean hasRoomFor(LinkEnd sender) {
        if (waitingForRoom.isEmpty() && !host.isCongested()) {
            return true;
        }
        waitingForRoom.removeIf(end -> !end.link.inContact() || !end.hasData());
        if (!waitingForRoom.contains(sender)) {
            waitingForRoom.add(sender);
        }
        // A link that is between its events keeps its place, and holds up no other.
        LinkEnd next = waitingForRoom.stream()
                .filter(end -> end.link.isInEvent())
                .findFirst()
                .orElse(sender);
        return !host.isCongested() && sender.equals(next) && waitingForRoom.remove(sender);
    }
}
