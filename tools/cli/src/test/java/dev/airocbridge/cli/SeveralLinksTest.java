package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code bench --links}, on the virtual clock. */
class SeveralLinksTest {
    @TempDir
    Path folder;

    private static Cli.Result bench(String options, Object... more) {
        String[] words = ("bench --virtual --interval-ms 50 --warmup 0.3 --seconds 0.8 " + options).split(" ", -1);
        return Cli.run(Stream.of(words, more).flatMap(Arrays::stream).toArray());
    }

    /**
     * The limits: 244 or 245 bytes in each exchange of 1392 microseconds;  and with six
     * buffers, one pair of packets in each event of each link.
     */
    @ParameterizedTest
    @CsvSource({"--mode notify, 1402, air", "--l2cap, 1408, air", "--mode write, 312, credits"})
    void fourLinksShareTheLimitEvenly(String options, double limit, String cause) {
        Cli.Result result = bench("--links 4 --json " + options);
        assertThat(result.exit()).as(result.err()).isZero();
        JsonNode run = result.json().path("runs").path(0);
        DoubleSummaryStatistics links = new DoubleSummaryStatistics();
        for (JsonNode link : run.path("links")) {
            links.accept(link.path("goodput_kbps").doubleValue());
            assertThat(link.path("lost").asInt(-1)).isZero();
        }
        assertThat(links.getCount()).isEqualTo(4);
        assertThat(links.getMin()).isGreaterThanOrEqualTo(0.95 * links.getMax());
        assertThat(links.getSum())
                .isCloseTo(run.path("goodput_kbps").doubleValue(), within(0.01))
                .isBetween(0.9 * limit, 1.02 * limit);
        assertThat(run.path("limit_kbps").doubleValue()).isCloseTo(limit, within(2.0));
        assertThat(run.path("fairness").doubleValue()).isGreaterThan(0.999);
        assertThat(run.path("limited_by").asText()).isEqualTo(cause);
    }

    @Test
    void aLargeGainThatDependsOnTheSpacingOfTheLinksIsAdvisedAsARange() {
        assertThat(bench("--links 4 --mode write").out()).contains("Use --interval-ms 10: from 976 to 1403 kbps.");
        JsonNode followed = Cli.run((Object[])
                        "bench --virtual --seconds 1 --links 4 --mode write --interval-ms 10 --json".split(" ", -1))
                .json();
        assertThat(followed.path("runs").path(0).path("goodput_kbps").doubleValue())
                .isBetween(976.0, 1403.0);
    }

    /** 244 bytes in each 256 on the central's one line. The controller, not the host, decides which link gets room. */
    @Test
    void aSlowUartIsSharedAndStarvesNoLink() {
        JsonNode run =
                bench("--links 4 --baud 921600 --json").json().path("runs").path(0);
        assertThat(run.path("limit_kbps").doubleValue()).isCloseTo(703, within(2.0));
        assertThat(run.path("share_of_limit").doubleValue()).isBetween(0.95, 1.02);
        assertThat(run.path("limited_by").asText()).isEqualTo("uart");
        assertThat(run.path("slowest_link_kbps").doubleValue())
                .isGreaterThan(0.8 * run.path("fastest_link_kbps").doubleValue());
    }

    @Test
    void everyReportShowsEachLink() throws IOException {
        Path csv = folder.resolve("r.csv");
        Path junit = folder.resolve("r.xml");
        Path page = folder.resolve("r.html");
        Cli.Result result = bench("--links 2 --csv", csv, "--junit", junit, "--report", page);
        assertThat(result.out()).contains("Link 2 ", "Fairness ");
        assertThat(Files.readString(csv))
                .contains(",links_kbps,links_lost")
                .containsPattern("\"[\\d.]+ [\\d.]+\",\"0 0\"");
        assertThat(Files.readString(junit)).contains(", 2 links\"", "Link 2: ");
        assertThat(Files.readString(page))
                .contains("Goodput of each link", "Each link over time", "Fairness of 2 links");
    }

    @Test
    void aBaselineIsMatchedByLinksAndBearerAndGatesTheSlowestLink() throws IOException {
        JsonNode old = bench("--links 2 --json").json();
        Path good = Files.writeString(folder.resolve("good.json"), old.toString());
        assertThat(bench("--links 2 --tolerance 0 --baseline", good).exit()).isZero();
        for (String other : new String[] {"--links 1", "--links 2 --l2cap --size 244 --mtu 247"}) {
            assertThat(bench(other + " --baseline", good).out()).contains("has no run with its settings");
        }
        ((ObjectNode) old.path("runs").path(0)).put("slowest_link_kbps", 800);
        Cli.Result starved = bench("--links 2 --baseline", Files.writeString(good, old.toString()));
        assertThat(starved.exit()).isEqualTo(1);
        assertThat(starved.out()).contains("on its slowest link");
    }
}
