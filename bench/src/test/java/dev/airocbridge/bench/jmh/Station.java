package dev.airocbridge.bench.jmh;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A whole host, set up through the public API against emulated peers, and then run by the calling thread alone. */
final class Station {
    final BypassPort port;
    final BleHost host;
    final List<Connection> connections = new ArrayList<>();
    final List<ValueSender> notifications = new ArrayList<>();
    final List<ValueSender> writeCommands = new ArrayList<>();
    final int notifyHandle;
    final int writeHandle;
    long bytesReceived;

    private final VirtualClock clock = VirtualClock.create();

    /** The bearer or channel that each link has besides ATT's fixed one. Its identifier is 0x40. */
    enum Extra {
        NONE,
        EATT,
        SDU;

        /** The one with which the name of a benchmark's case starts. */
        static Extra of(Enum<?> path) {
            return Arrays.stream(values())
                    .filter(extra -> path.name().startsWith(extra.name()))
                    .findFirst()
                    .orElse(NONE);
        }
    }

    Station(int links, Extra extra, boolean packed) {
        Emulator emulator = Emulator.on(clock);
        BoardOptions board = BoardOptions.builder().aclCount(8).maxLinks(links).build();
        port = new BypassPort(emulator.addBoard(board).port());
        host = BleHost.open(ControllerOptions.of(port), HostOptions.defaults().withPacking(packed));
        GattDatabase database = TputService.database();
        ServedDatabase served = host.serve(database);
        served.onWrite(
                database.characteristic(TputService.WRITE_ME), (client, value) -> bytesReceived += value.length());
        notifyHandle = database.characteristic(TputService.NOTIFY).attribute().handle();
        writeHandle = database.characteristic(TputService.WRITE_ME).attribute().handle();
        for (int i = 0; i < links; i++) {
            Connection connection = connect(emulator.addBoard(board).port(), extra);
            connections.add(connection);
            notifications.add(connection.server().notifications(database.characteristic(TputService.NOTIFY)));
            writeCommands.add(connection.client().writeCommands(writeHandle).await());
        }
        clock.sleep(Duration.ofSeconds(1));
        port.bypass();
    }

    private Connection connect(Port peerPort, Extra extra) {
        BleHost peer = BleHost.open(peerPort);
        peer.serve(TputService.database());
        peer.advertise(Advertising.of(TputService.NAME)).await();
        Connection ours = host.connect(peer.address()).await();
        GattClient theirs = peer.accept().await().client();
        ours.client().exchangeMtu().await();
        if (extra == Extra.EATT) {
            ours.openBearers(1).await();
        } else if (extra == Extra.SDU) {
            peer.listenForChannels(0x80, ChannelOptions.defaults(), channel -> {});
            ours.openChannel(0x80).await();
        }
        theirs.subscribe(
                        theirs.discover(TputService.SERVICE, TputService.NOTIFY).await(), value -> {})
                .await();
        ours.client()
                .subscribe(
                        ours.client()
                                .discover(TputService.SERVICE, TputService.NOTIFY)
                                .await(),
                        value -> bytesReceived += value.length())
                .await();
        return ours;
    }

    /** Does all that the I/O threads and the stack's thread would do now. */
    void run() {
        clock.sleep(Duration.ZERO);
    }
}
