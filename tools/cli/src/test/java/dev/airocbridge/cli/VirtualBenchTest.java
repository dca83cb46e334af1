package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

/** {@code bench --virtual}, whose figures do not depend on the machine and so can be judged. */
class VirtualBenchTest {
    @TempDir
    Path folder;

    /** The words of the options are separated by spaces; more arguments may follow. */
    private static Cli.Result bench(String options, Object... more) {
        String length = options.contains("--seconds") ? "" : " --seconds 0.6";
        String[] words = ("bench --virtual --warmup 0.2" + length + " " + options)
                .strip()
                .split(" ", -1);
        return Cli.run(Stream.of(words, more).flatMap(Arrays::stream).toArray());
    }

    private static JsonNode firstRun(String options) {
        Cli.Result result = bench(options, "--json");
        assertThat(result.exit()).as(result.err()).isZero();
        return result.json().path("runs").path(0);
    }

    /** @param withAsked false for a baseline as the first release wrote it */
    private Path baseline(String options, boolean withAsked) throws IOException {
        JsonNode result = bench(options, "--json").json();
        if (!withAsked) {
            result.path("runs").forEach(run -> ((ObjectNode) run).remove("asked"));
        }
        return Files.writeString(folder.resolve("good.json"), result.toString());
    }

    @ParameterizedTest
    @CsvSource({"bumble --l2cap, write", "nordic, write", "silabs, notify"})
    void aProtocolHasItsOwnModeAndAFarEndFigure(String protocol, String mode) {
        JsonNode run = firstRun("--rate 100kbps --protocol " + protocol);
        assertThat(protocol).startsWith(run.path("asked").path("protocol").asText("missing"));
        assertThat(run.path("mode").asText()).isEqualTo(mode);
        assertThat(run.path("limited_by").asText()).isEqualTo("rate");
        assertThat(run.path("lost").asInt(-1)).isZero();
        assertThat(run.path("far_end_kbps").asDouble()).isCloseTo(100, within(15.0));
        assertThat(run.path("jitter_range_ms").asDouble()).isBetween(1.0, 35.0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--protocol nordic --mode notify | has no mode notify, only write",
                "--protocol nordic --l2cap       | does not run on a channel",
                "--protocol bumble --size 9      | at least 10 bytes",
                "--protocol silabs --size 253    | at most 252 bytes",
                "--protocol silabs --eatt        | --eatt is for the tput protocol",
                "--rate 5 --tune                 | cannot go with --rate",
                "--rate 5 --advertise --mode write | it only receives",
                "--rate fast                     | such as 50"
            })
    void whatAProtocolOrAPaceCannotDoIsAUsageError(String options, String cause) {
        Cli.Result result = bench(options);
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(cause);
    }

    @Test
    void theSameOptionsAndSeedGiveTheSameFigures() {
        String options = "--transport h5 --frame-loss 0.02 --packet-errors 0.1 --eatt --seed ";
        assertThat(firstRun(options + 1)).isEqualTo(firstRun(options + 1)).isNotEqualTo(firstRun(options + 2));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPhyThatFallsBackIsComparedWithTheRunThatHadIt(boolean withAsked) throws IOException {
        Path good = baseline("--phy 1M,2M", withAsked);
        Cli.Result same = bench("--phy 1M,2M --tolerance 0 --baseline", good);
        assertThat(same.exit()).as(same.out()).isZero();
        assertThat(same.out()).containsPattern("2 +goodput +1366.4 kbps +1366.4 kbps +0.0% +none");

        Path page = folder.resolve("r.html");
        Cli.Result broken = bench("--phy 1M,2M --defect broken-2m-phy --baseline", good, "--report", page);
        assertThat(broken.exit()).isEqualTo(1);
        assertThat(broken.out())
                .containsPattern("2 +goodput +1366.4 kbps +780.8 kbps +-42.9% +phy 2M -> 1M")
                .contains("Run 2 reached 780.8 kbps, 42.9% below")
                .doesNotContain("Run 1 reached");
        assertThat(page).content().contains("The goodput against the baseline", "-42.9%", "phy 2M -&gt; 1M");
    }

    @ParameterizedTest
    @CsvSource({
        "--phy 1M,            --defect broken-2m-phy,           1",
        "--mode ping,         --mode ping --defect broken-2m-phy, 1",
        "--chip 20706,        --chip 20706,                     0",
        "--size 300 --mtu 99, --size 300 --mtu 99,              0",
        "--phy 2M,            --interval-ms 30 --baud 3000000,  0"
    })
    void whatWasAskedDecidesWhichRunsMatchInEitherKindOfBaseline(String then, String now, int exit) throws IOException {
        assertThat(bench(now + " --baseline", baseline(then, true)).exit()).isEqualTo(exit);
        assertThat(bench(now + " --baseline", baseline(then, false)).exit()).isEqualTo(exit);
    }

    @Test
    void tuningCannotSteerAroundABrokenPhy() throws IOException {
        String options = "--tune --phy 1M,2M --interval-ms 15,30 --mtu 247,248 --seconds 0.3";
        Cli.Result result = bench(options + " --defect broken-2m-phy --baseline", baseline(options, true));
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.out()).contains("phy 2M -> 1M");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --interval-ms 1000 --seconds 2 | air     | 1401.5 | 100% of what fits
            --acl-size 27                  | credits | 396.9  | --acl-size 251): up to 1366 kbps
            --acl-count 2                  | credits | 130.1  | --acl-count 8): up to 1366 kbps
            --data-length 27 --baud 460800 | uart    | 298.8  | --baud 3000000
            --chip 20706                   | air     | 780.8  | 100% of what fits
            """)
    void theCeilingThatIsNamedIsTheOneThatWasReached(String options, String cause, double kbps, String words) {
        JsonNode run = firstRun(options);
        assertThat(run.path("limited_by").asText()).isEqualTo(cause);
        assertThat(run.path(cause + "_kbps").asDouble()).isCloseTo(kbps, within(0.1));
        assertThat(run.path("goodput_kbps").asDouble()).isCloseTo(kbps, within(0.02 * kbps));
        assertThat(run.path("reason").asText() + run.path("advice"))
                .contains(words)
                .doesNotContain("--phy");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--chip 20706 --phy 1M", "--defect broken-2m-phy"})
    void aPhyThatCannotBeHadIsNotAdvised(String options) {
        assertThat(firstRun(options).path("advice").toString()).doesNotContain("--phy");
    }

    @Test
    void aUartThatStallsIsNamedAndItsGapsCanBeGated() {
        Cli.Result result = bench("--stall-every 1 --outage-ms 300 --seconds 5 --max-gap-ms 250 --json");
        JsonNode run = result.json().path("runs").path(0);
        assertThat(run.path("limited_by").asText()).isEqualTo("uart");
        assertThat(run.path("or_limited_by").isNull()).isTrue();
        assertThat(run.path("reason").asText()).startsWith("The UART stalls");
        assertThat(run.path("longest_gap_ms").asDouble()).isGreaterThan(290);
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("above --max-gap-ms 250");
    }

    @Test
    void aPingSpeaksInMillisecondsAndCanBeGated() throws IOException {
        Path good = baseline("--mode ping", true);
        assertThat(bench("--mode ping --max-p99-ms 16").exit()).isZero();
        Cli.Result slow = bench("--mode ping --usb-latency-ms 16 --max-p99-ms 16 --baseline", good);
        assertThat(slow.exit()).isEqualTo(1);
        assertThat(slow.out())
                .contains("down to 15.0 ms", "above --max-p99-ms 16", "above the baseline's 15.0 ms")
                .doesNotContain("kbps");
    }

    @Test
    void aResultSaysWhatItMeasured() throws IOException {
        Path fixed = Files.write(folder.resolve("fixed.hcd"), Bytes.parseHex("4CFC05 00002100 01 4EFC04 FFFFFFFF"));
        Path fresh = Files.write(folder.resolve("new.hcd"), Bytes.parseHex("4CFC05 00002100 02 4EFC04 FFFFFFFF"));
        Path csv = folder.resolve("r.csv");
        JsonNode result = bench(
                        "--chip 43455 --json --label =rc1 --firmware", fixed, "--peer-firmware", fresh, "--csv", csv)
                .json();
        assertThat(result.path("label").asText()).isEqualTo("=rc1");
        assertThat(result.path("tool_version").asText()).isNotEmpty();
        assertThat(result.path("boards").findValuesAsText("patch")).containsExactly("fixed.hcd", "new.hcd");
        assertThat(result.path("boards").findValuesAsText("patch_sha256"))
                .containsExactly(Patch.read(fixed).sha256(), Patch.read(fresh).sha256());
        assertThat(result.path("boards").path(1).path("build").asInt()).isPositive();
        assertThat(result.path("runs").path(0).path("asked").path("phy").asText())
                .isEqualTo("2M");
        assertThat(result.path("runs").path(0).path("phy").asText()).isEqualTo("1M");
        assertThat(csv).content().contains("\"'=rc1\"");
    }

    private static Element suite(Path file) throws Exception {
        return DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(file.toFile())
                .getDocumentElement();
    }

    @Test
    void junitHasACaseForEachRunAndAnErrorIfThereWasNone() throws Exception {
        Path file = folder.resolve("r.xml");
        bench("--phy 1M,2M --min-kbps 1000 --junit", file, "--label", "<a>&\u001b\uffff");
        Element suite = suite(file);
        assertThat(Stream.of("tests", "failures", "errors").map(suite::getAttribute))
                .containsExactly("2", "1", "0");
        Element failed = (Element) suite.getElementsByTagName("failure").item(0).getParentNode();
        assertThat(failed.getAttribute("name")).contains("1M PHY");

        assertThat(bench("--defect dead-receiver --junit", file).exit()).isEqualTo(1);
        assertThat(Stream.of("tests", "errors").map(suite(file)::getAttribute)).containsExactly("1", "1");
    }

    @Test
    void theHelpHasHeadings() {
        assertThat(Cli.run("bench", "--help").out())
                .containsSubsequence("Boards and peers:", "--peer-port", "What to measure:", "--seconds")
                .containsSubsequence(
                        "Results and thresholds:", "--junit", "Emulated boards", "--acl-count", "Security:");
    }
}
