package dev.airocbridge.testkit.bringup;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.dtm.Dtm;
import dev.airocbridge.hci.dtm.ErrorRate;
import dev.airocbridge.hci.dtm.TestPackets;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The checks that need a second board. Closing this closes both controllers. */
final class RadioChecks implements AutoCloseable {
    record Check(String name, Function<RadioChecks, Finding> body) {}

    /** Direct Test Mode comes first, while no host has the radio. */
    static final List<Check> ALL = List.of(
            new Check("packet-error-rate", RadioChecks::errorRate),
            new Check("scan", RadioChecks::scan),
            new Check("connect", RadioChecks::connect),
            new Check("phy-1m", radio -> radio.phy(Phy.LE_1M)),
            new Check("phy-coded", radio -> radio.phy(Phy.LE_CODED)),
            new Check("phy-2m", radio -> radio.phy(Phy.LE_2M)),
            new Check("data", RadioChecks::data),
            new Check("credits", RadioChecks::credits));

    private static final Finding NO_LINK = Finding.skip("there is no connection");
    private static final int[] CHANNELS = {0, 19, 39};
    private static final Duration COUNT_TIME = Duration.ofMillis(200);
    private static final Duration RECOUNT_TIME = Duration.ofSeconds(2);
    private static final Duration SCAN_TIME = Duration.ofSeconds(5);
    private static final int VALUES_PER_PHY = 8;
    /** How many values half a second holds at 1 Mbaud. */
    private static final int VALUES_PER_MEGABAUD = 200;

    private static final int MOST_VALUES = 400;
    private static final int TEST_COMPANY = 0xFFFF;

    private final Controller board;
    private final Controller peer;
    private final Checklist plan;
    private final LinkTally links;
    private @Nullable BleHost boardHost;
    private @Nullable BleHost peerHost;
    private @Nullable TestLink link;
    private long sentBefore;
    private long unreportedBefore;

    RadioChecks(Controller board, Controller peer, Checklist plan, LinkTally links) {

        this.board = board;
        this.peer = peer;
        this.plan = plan;
        this.links = links;
    }

    private Finding errorRate() {
        List<String> failures = new ArrayList<>();
        double[] worst = new double[2];
        for (int channel : CHANNELS) {
            TestPackets packets = TestPackets.DEFAULT.withChannel(channel);
            ErrorRate[] rates = {count(board, peer, packets), count(peer, board, packets)};
            for (int way = 0; way < rates.length; way++) {
                worst[way] = Math.max(worst[way], rates[way].rate());
                if (rates[way].atLeast() > plan.maxErrorRate) {
                    failures.add((way == 0 ? "sending" : "receiving") + " at " + packets.megahertz() + " MHz, "
                            + rates[way]);
                }
            }
        }
        return Finding.of(
                String.format(
                        Locale.ROOT,
                        "worst of %d channels: about %.1f%% sending and %.1f%% receiving",
                        CHANNELS.length,
                        worst[0] * 100,
                        worst[1] * 100),
                failures,
                List.of());
    }

    /**
     * Measures the packet error rate. One burst of Wi-Fi can spoil a short count, so a bad result is measured again for
     * longer.
     */
    private ErrorRate count(Controller from, Controller to, TestPackets packets) {
        ErrorRate rate = Dtm.errorRate(from, to, packets, COUNT_TIME);
        return rate.atLeast() > plan.maxErrorRate ? Dtm.errorRate(from, to, packets, RECOUNT_TIME) : rate;
    }

    private Finding scan() {
        if (board.info().address().equals(peer.info().address())) {
            return Finding.fail("both boards have the address " + board.info().address() + "; give one another");
        }
        // The filler pushes the name into the scan response, so that both must arrive.
        Advertising legacy = filled(24).build();
        String found = "the peer hears the board"
                + hear(boardHost(), peerHost(), legacy, "the peer did not hear the board") + ", and the board the peer"
                + hear(peerHost(), boardHost(), legacy, "the board did not hear the peer");
        List<Phy> phys = new ArrayList<>(AdvertisingCheck.extendedPhys(board.info()));
        phys.retainAll(AdvertisingCheck.extendedPhys(peer.info()));
        for (Phy phy : phys) {
            Advertising extended = filled(100).phy(phy).build();
            String what = "'s extended advertising on " + phy.label();
            hear(boardHost(), peerHost(), extended, "the peer did not hear the board" + what);
            hear(peerHost(), boardHost(), extended, "the board did not hear the peer" + what);
        }
        return Finding.pass(found + (phys.isEmpty() ? "" : "; also extended, on " + AdvertisingCheck.labels(phys)));
    }

    private static Advertising.Builder filled(int size) {
        byte[] filler = new byte[size];
        Arrays.fill(filler, (byte) 0xA5);
        return Advertising.builder().manufacturerData(TEST_COMPANY, filler).name("airoc bringup");
    }

    /** Checks that one host hears the other advertise. */
    private static String hear(BleHost advertiser, BleHost scanner, Advertising advertising, String otherwise) {
        advertiser.advertise(advertising).await();
        try {
            ScanOptions settings = ScanOptions.defaults()
                    .withPhys(Set.of(advertising.phy() == Phy.LE_CODED ? Phy.LE_CODED : Phy.LE_1M))
                    .matching(result ->
                            result.isExtended() == advertising.isExtended() && result.phy() == advertising.phy())
                    .matchingAddress(advertiser.address())
                    .matching(result -> result.name().isPresent());
            ScanResult heard = scanner.find(settings, SCAN_TIME).await();
            if (!heard.advertisement().equals(advertising.advertisement())
                    || !heard.scanResponse().equals(advertising.scanResponse())) {
                throw new BluetoothException("the advertising data arrived changed");
            }
            return heard.rssi().isPresent() ? " at " + heard.rssi().getAsInt() + " dBm" : "";
        } catch (DeadlineException e) {
            throw new BluetoothException(otherwise + " within " + SCAN_TIME.toSeconds() + " s", e);
        } finally {
            advertiser.stopAdvertising().await();
        }
    }

    private Finding connect() {
        int madeBefore = links.made();
        int lostBefore = links.lost();
        TestLink.open(peerHost(), boardHost(), "with the board as central").disconnect();
        // A chip need not report the last packets of a link that has ended, so only the second link's are counted.
        unreportedBefore = unreported();
        sentBefore = board.metric(HciMetric.ACL_SENT);
        TestLink opened = TestLink.open(boardHost(), peerHost(), "with the board as peripheral");
        link = opened;
        int lost = links.lost() - lostBefore;
        return Finding.of(
                "as central and as peripheral; " + opened.describe(),
                List.of(),
                lost == 0
                        ? List.of()
                        : List.of(LinkTally.describe(lost, links.made() - madeBefore) + ", and were tried again"));
    }

    private Finding phy(Phy phy) {
        LeFeature feature = phy == Phy.LE_2M ? LeFeature.LE_2M_PHY : LeFeature.LE_CODED_PHY;
        if (phy != Phy.LE_1M && !(board.info().supports(feature) && peer.info().supports(feature))) {
            return Finding.skip((board.info().supports(feature) ? "the peer" : "the board") + " does not claim it");
        } else if (link == null) {
            return NO_LINK;
        }
        PhyPair now = link.usePhy(phy);
        if (now.tx() != phy || now.rx() != phy) {
            return Finding.fail(
                    "both boards claim it, but the link stays on " + now.tx().label());
        }
        return link.exchange(VALUES_PER_PHY);
    }

    /** Exchanges enough values to fill the controller's buffers several times over. */
    private Finding data() {
        int slowest = Math.min(board.line().baud(), peer.line().baud());
        int byTime = Math.min(MOST_VALUES, (int) (slowest / 1e6 * VALUES_PER_MEGABAUD));
        return link == null
                ? NO_LINK
                : link.exchange(Math.max(byTime, 4 * board.info().leBuffers().count()));
    }

    private Finding credits() {
        if (link == null) {
            return NO_LINK;
        }
        link.waitUntil(() -> unreported() <= unreportedBefore);
        long sent = board.metric(HciMetric.ACL_SENT) - sentBefore;
        long missing = unreported() - unreportedBefore;
        long unexpected = board.metric(HciMetric.UNEXPECTED_CREDITS);
        if (missing > 0) {
            return Finding.fail(missing + " of " + sent + " packets were never reported as completed: the"
                    + " controller loses credits, or has fewer buffers than it claims");
        }
        return unexpected > 0
                ? Finding.fail(unexpected + " credits came back for packets that were never sent")
                : Finding.pass("all " + sent + " came back");
    }

    private long unreported() {
        return board.metric(HciMetric.ACL_SENT) - board.metric(HciMetric.ACL_COMPLETED);
    }

    private BleHost boardHost() {
        if (boardHost == null) {
            boardHost = BleHost.on(board, HostOptions.defaults());
            links.watch(boardHost);
        }
        return boardHost;
    }

    private BleHost peerHost() {
        if (peerHost == null) {
            peerHost = BleHost.on(peer, HostOptions.defaults());
            links.watch(peerHost);
        }
        return peerHost;
    }

    @Override
    public void close() {
        try (BleHost first = boardHost;
                BleHost second = peerHost) {
            link = null;
        }
    }
}
