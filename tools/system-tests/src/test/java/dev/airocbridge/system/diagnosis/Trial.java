package dev.airocbridge.system.diagnosis;

import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.run.Benchmark;
import dev.airocbridge.bench.run.Observer;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.bench.run.Rig;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** One benchmark of a set-up, on a virtual clock. The benchmark is told nothing of what has been planted. */
final class Trial implements Observer {
    private final SetUp setUp;
    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final List<Board> ours = new ArrayList<>();
    private final List<Board> all = new ArrayList<>();
    private boolean planted;
    private boolean peerHangs;

    private Trial(SetUp setUp) {
        this.setUp = setUp;
    }

    /** Nothing is closed, since all that runs on a virtual clock is garbage once the clock is. */
    static Report run(SetUp setUp, Duration length) {
        return new Trial(setUp).run(length);
    }

    private Report run(Duration length) {
        BleHost central = ourHost();
        Rig rig;
        IntStream links = IntStream.range(0, setUp.whole("--links", 1));
        if (setUp.has("--peer")) {
            rig = Rig.central(
                    central,
                    links.mapToObj(link -> connector(central, remoteDevice())).toList());
        } else {
            rig = Rig.star(central, links.mapToObj(link -> ourHost()).toList());
        }
        Plan plan = new Plan(
                        length,
                        warmup(),
                        setUp.whole("--data-length", Plan.DEFAULT.dataLength()),
                        setUp.has("--security") ? SecurityLevel.ENCRYPTED : SecurityLevel.NONE,
                        setUp.has("--l2cap")
                                ? Plan.Bearer.L2CAP
                                : setUp.has("--bredr")
                                        ? Plan.Bearer.BR_EDR
                                        : setUp.has("--eatt") ? Plan.Bearer.EATT : Plan.Bearer.ATT,
                        null,
                        Plan.DEFAULT.timeout())
                .withChannel(channel());
        Benchmark benchmark = new Benchmark(rig.emulated(emulator::lag), plan, this);
        try {
            benchmark.sweep(List.of(new Settings(
                    Mode.valueOf(setUp.text("--mode").toUpperCase(Locale.ROOT)),
                    setUp.whole("--size", 0),
                    setUp.whole("--mtu", 0),
                    setUp.has("--phy") ? Radio.parse(setUp.text("--phy")) : Radio.LE_2M,
                    setUp.number("--interval-ms", 0),
                    setUp.whole("--baud", 0))));
        } catch (BluetoothException failure) {
            if (!peerHangs) {
                throw failure;
            }
        }
        return benchmark.report();
    }

    private static Function<ConnectOptions, Connection> connector(BleHost central, BleHost peer) {
        return options -> central.connect(peer.address(), options).await();
    }

    private Channel channel() {
        Channel usual = Plan.DEFAULT_CHANNEL;
        return usual.withMps(setUp.whole("--mps", usual.mps())).withCredits(setUp.whole("--credits", usual.credits()));
    }

    /** Short, except on a slow line, whose queues take their time to fill and cost little to run. */
    private Duration warmup() {
        return setUp.whole("--baud", 0) <= 1_000_000
                ? Plan.DEFAULT.warmup()
                : Duration.ofMillis(Math.max(150, 3 * setUp.whole("--interval-ms", 0)));
    }

    private Board board(BoardOptions.Builder options) {
        options.chip(ChipModel.parse(setUp.text("--chip"))).seed(setUp.whole("--seed", 0));
        if (setUp.has("--coded-phy")) {
            options.codedPhy(true);
        }
        all.add(emulator.addBoard(options.build()));
        return all.get(all.size() - 1);
    }

    private BleHost ourHost() {
        TransportKind transport =
                TransportKind.valueOf(setUp.text("--transport").toUpperCase(Locale.ROOT));
        BoardOptions.Builder options =
                BoardOptions.builder().transport(transport).usbLatency(millis("--usb-latency-ms", 1));
        if (setUp.has("--acl-count")) {
            options.aclCount(setUp.whole("--acl-count", 0));
        }
        if (setUp.has("--acl-size")) {
            options.aclSize(setUp.whole("--acl-size", 0));
        }
        Board board = board(options);
        ours.add(board);
        return BleHost.open(
                ControllerOptions.of(board.port())
                        .withTransport(transport)
                        .withH5(new H5Settings(setUp.whole("--h5-window", 7), true, false)),
                setUp.has("--no-pack")
                        ? HostOptions.defaults().withPacking(false).withClientFeatures(Set.of())
                        : HostOptions.defaults());
    }

    /** With buffers and a line that hold nothing back, like firmware that runs on the chip itself. */
    private BleHost remoteDevice() {
        Board board = board(BoardOptions.builder()
                .aclCount(32)
                .usbLatency(millis("--peer-latency-ms", 0).plusNanos(50_000)));
        BleHost peer = BleHost.open(ControllerOptions.of(board.port()).withBaud(4_000_000));
        GattDatabase database = TputService.database();
        var served = peer.serve(database);
        served.onSubscription(database.characteristic(TputService.NOTIFY), subscription -> {
            ValueSender sender = subscription.client().notifications(subscription.characteristic());
            send(sender::maxLength, sender::trySend, sender::onCongestion);
        });
        ChannelOptions offer = ChannelOptions.defaults()
                .withMps(channel().mps())
                .withCredits(channel().credits());
        peer.listenForChannels(TputService.PSM, offer, channel -> {
            channel.onSdu(sdu -> {});
            if (setUp.text("--mode").equals("notify")) {
                send(channel::sendMtu, channel::trySend, channel::onCongestion);
            }
        });
        peer.onConnection(connection -> connection.updateDataLength(setUp.whole("--data-length", 251)));
        peer.advertise(Advertising.of(TputService.NAME)).await();
        return peer;
    }

    /** Sends numbered values, at the planted pace or else whenever there is room. */
    private void send(IntSupplier most, Function<byte[], SendResult> queue, Consumer<Consumer<Boolean>> onCongestion) {
        AtomicInteger count = new AtomicInteger();
        BooleanSupplier sendOne = () -> {
            byte[] value = new byte[Math.min(setUp.whole("--size", 0), most.getAsInt())];
            boolean sent = queue.apply(NumberedValues.fill(value, count.get())).isAccepted();
            count.addAndGet(sent ? 1 : 0);
            return sent;
        };
        if (setUp.has("--peer-period-ms")) {
            pace(sendOne);
        } else {
            onCongestion.accept(congested -> flood(sendOne));
            flood(sendOne);
        }
    }

    private static void flood(BooleanSupplier sendOne) {
        boolean room = true;
        while (room) {
            room = sendOne.getAsBoolean();
        }
    }

    private void pace(BooleanSupplier sendOne) {
        sendOne.getAsBoolean();
        clock.schedule(millis("--peer-period-ms", 0), () -> pace(sendOne));
    }

    /** Faults begin once the link is set up, at the first sign of progress. */
    @Override
    public void progress(double seconds, double totalSeconds, double kbps) {
        if (!planted) {
            planted = true;
            plant(totalSeconds - seconds);
        }
        if (setUp.has("--host-freezes-ms")) { // a frozen process neither wakes up, nor reads, nor writes
            ours.forEach(board -> board.faults().stall(millis("--host-freezes-ms", 0)));
            clock.sleep(millis("--host-freezes-ms", 0));
        }
        if (setUp.has("--host-pauses-ms")) {
            clock.sleep(millis("--host-pauses-ms", 0));
        }
    }

    private void plant(double secondsLeft) {
        Board peer = all.get(1);
        for (Board board : ours) {
            board.faults().loseFrames(setUp.number("--frame-loss", 0));
            if (setUp.has("--stall-every")) {
                Duration every = Duration.ofMillis(Math.round(1000 * setUp.number("--stall-every", 0)));
                board.faults().atRandom(every, () -> board.faults().stall(millis("--outage-ms", 0)));
            }
        }
        all.forEach(board -> board.faults().packetErrors(setUp.number("--packet-errors", 0)));
        if (setUp.has("--peer-naps-ms")) {
            attendRarely(peer);
        }
        if (setUp.has("--peer-hangs-at")) {
            peerHangs = true;
            Duration delay = Duration.ofMillis(Math.round(1000 * secondsLeft * setUp.number("--peer-hangs-at", 0)));
            clock.schedule(delay, () -> peer.faults().stall(Duration.ofHours(1)));
        }
    }

    /** The peer's application looks at its radio only for a moment now and then. */
    private void attendRarely(Board peer) {
        peer.faults().stall(millis("--peer-naps-ms", 0));
        clock.schedule(millis("--peer-naps-ms", 0).plusMillis(2), () -> attendRarely(peer));
    }

    private Duration millis(String option, int otherwise) {
        return Duration.ofMillis(setUp.whole(option, otherwise));
    }
}
