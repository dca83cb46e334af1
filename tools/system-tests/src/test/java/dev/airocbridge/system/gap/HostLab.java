package dev.airocbridge.system.gap;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;

/** Whole hosts on emulated boards, which are closed after each test. */
abstract class HostLab extends Lab {
    static final Duration SECOND = Duration.ofSeconds(1);
    static final ConnectOptions BRIEFLY = ConnectOptions.defaults().withTimeout(SECOND);

    private final Map<BleHost, Board> boards = new LinkedHashMap<>();

    BleHost host(ChipModel chip) {
        return host(chip, SecurityOptions.defaults());
    }

    BleHost host(ChipModel chip, SecurityOptions security) {
        Board board = board(options -> options.chip(chip));
        // Legacy pairing costs far less, and covers both addresses too.
        HostOptions options = HostOptions.defaults().withSecurity(security.withSecureConnections(false));
        BleHost host = BleHost.open(on(board).withRecovery(true), options);
        boards.put(host, board);
        return host;
    }

    Board boardOf(BleHost host) {
        return Objects.requireNonNull(boards.get(host));
    }

    /** All that a scan reports in a second. */
    List<ScanResult> heardBy(BleHost host, ScanOptions options) {
        List<ScanResult> heard = new ArrayList<>();
        Registration scan = host.scan(options, heard::add).await();
        clock.sleep(SECOND);
        scan.close();
        return heard;
    }

    @AfterEach
    void closeHosts() {
        boards.keySet().forEach(BleHost::close);
    }
}
