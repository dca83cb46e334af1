package dev.airocbridge.bench.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.run.Bench;
import dev.airocbridge.bench.run.Benchmark;
import dev.airocbridge.bench.run.Grid;
import dev.airocbridge.hci.error.BadFileException;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
    private static final Report SWEEP = sweep();

    private static Report sweep() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark = bench.benchmark(Bench.BRIEF);
            List<Mode> modes = List.of(Mode.NOTIFY, Mode.PING);
            benchmark.sweep(new Grid(modes, List.of(), List.of(), List.of(), List.of(50.0, 7.5), List.of()).all());
            return benchmark.report();
        }
    }

    @Test
    void jsonHasTheKeysThatScriptsRelyOn() throws IOException {
        JsonNode json = written();
        assertEquals(1, json.path("version").intValue());
        assertTrue(json.path("emulated").booleanValue());
        ObjectNode run = (ObjectNode) json.path("runs").get(0);
        assertTrue(run.path("values_sent").longValue() > 700);
        assertEquals(run.path("values_sent"), run.path("values_received"));
        String keys =
                "mode size mtu phy interval_ms baud lost duplicated reordered corrupted goodput_kbps limit_kbps limited_by";
        assertEquals("""
                {"mode":"notify","size":244,"mtu":247,"phy":"2M","interval_ms":50,"baud":3000000,"lost":0,\
                "duplicated":0,"reordered":0,"corrupted":0,"goodput_kbps":1366.4,"limit_kbps":1366.4,"limited_by":"air"}""", run.retain(keys.split(" ", -1)).toString());
    }

    @Test
    void csvHasARowForEachRunUnderOneHeading() {
        List<String> lines = CsvReport.of(SWEEP).lines().toList();
        assertEquals(5, lines.size());
        assertTrue(lines.get(0).startsWith("mode,size,mtu,phy,interval_ms,baud,"));
        assertTrue(lines.get(4).startsWith("ping,244,247,2M,7.5,3000000,"));
        assertEquals(
                1,
                lines.stream()
                        .map(line -> line.replaceAll("\"[^\"]*\"|[^,]", ""))
                        .distinct()
                        .count());
    }

    @Test
    void thePageHasEveryChartAndNeedsNothingElse() throws IOException {
        String page = html(SWEEP);
        for (String part : List.of(
                "Goodput over time", "Goodput by interval", "Round-trip time by percentile", "Set-up", "emulated")) {
            assertTrue(page.contains(part), part);
        }
        for (String part : List.of("<script", "src=", "http:", "https:", "url(", "NaN", "Infinity", "{}")) {
            assertFalse(page.contains(part), part);
        }
    }

    @Test
    void noLineJoinsTwoModesAndRoundTripsHaveTheirOwnChart() throws IOException {
        String page = html(SWEEP);
        assertTrue(page.contains("Round trip by interval"));
        assertFalse(page.contains("by mode"));
        Report modes = withRuns(SWEEP.runs().get(0), asMode(SWEEP.runs().get(0), Mode.WRITE));
        String chart = html(modes).replaceFirst("(?s).*?Goodput by mode</figcaption>(.*?)</svg>.*", "$1");
        assertEquals(2, chart.split("<circle", -1).length - 1);
        assertFalse(
                Pattern.compile("\"measured\" points=\"\\S+ [^\"]")
                        .matcher(chart)
                        .find(),
                chart);
    }

    @Test
    void spoiledRunsAreFlaggedAboveAllFigures() throws IOException {
        Run good = SWEEP.runs().get(0);
        Report report = withRuns(good, spoil(good), spoil(good));
        String page = html(report);
        int warning = page.indexOf("Load on this machine spoiled 2 of the 3 runs (2, 3)");
        assertTrue(warning > 0 && warning < page.indexOf("class=\"tiles\""));
        assertTrue(page.contains("2 of 3 runs limited by</span><b>the host"));
        assertTrue(TextReport.of(report).contains("spoiled 2 of the 3 runs"));
        assertFalse(html(SWEEP).contains("Load on this machine"));
    }

    private static Report withRuns(Run... runs) {
        return new Report(SWEEP.started(), true, SWEEP.setup(), List.of(runs), null, false, List.of());
    }

    private static Run asMode(Run run, Mode mode) {
        return new Run(run.asked().withMode(mode), run.link(), run.line(), 1, true, run.flows(), null, List.of());
    }

    private static Run spoil(Run run) {
        Flow flow = run.weakest();
        Diagnosis busy = new Diagnosis(Cause.HOST, "This machine is busy.", List.of());
        Flow slow = new Flow(flow.name(), flow.tally(), 500, flow.timeline(), flow.ceilings(), flow.load(), busy);
        return new Run(run.asked(), run.link(), run.line(), 1, true, List.of(slow), null, List.of());
    }

    @Test
    void aPeersTextStaysText() throws IOException {
        String name = "<img src=x>{}\"\u001b[2J";
        Report report = new Report(
                SWEEP.started(),
                false,
                List.of(new Report.Fact("Peer", name)),
                SWEEP.runs(),
                null,
                false,
                List.of(name));
        assertTrue(html(report).contains("&lt;img src=x&gt;{}&quot;\\x1B[2J"));
        assertFalse(html(report).contains("<img"));
        assertFalse(TextReport.of(report).contains("\u001b"));
        assertTrue(TextReport.of(report, 60).lines().allMatch(line -> line.length() <= 60), TextReport.of(report, 60));
    }

    @Test
    void tuningThatEndsWorseThanItBeganSaysSo() throws IOException {
        assertTrue(TextReport.of(tunedTo(2), 200).contains("vary too much"));
        assertTrue(html(tunedTo(2)).contains("vary too much"));
        assertFalse(TextReport.of(tunedTo(0), 200).contains("vary too much"));
    }

    private static Report tunedTo(int run) {
        Report.Tuned tuned = new Report.Tuned(SWEEP.runs().get(run), "--size 244");
        return new Report(SWEEP.started(), true, SWEEP.setup(), SWEEP.runs(), tuned, false, List.of());
    }

    @Test
    void aFloorFailsEachRunBelowIt() {
        assertEquals(List.of(), new Criteria(19, null).judge(SWEEP).failures());
        assertEquals(
                List.of("Run 3 reached 19.5 kbps, below --min-kbps 100."),
                new Criteria(100, null).judge(SWEEP).failures());
    }

    private static String html(Report report) throws IOException {
        StringWriter page = new StringWriter();
        HtmlReport.write(report, page);
        return page.toString();
    }

    private static ObjectNode written() throws IOException {
        return (ObjectNode) new ObjectMapper().readTree(JsonReport.of(SWEEP).toString());
    }

    private static List<String> against(Path folder, Consumer<ObjectNode> changeFirstRun) throws IOException {
        ObjectNode earlier = written();
        changeFirstRun.accept((ObjectNode) earlier.path("runs").get(0));
        Path file = Files.writeString(folder.resolve("earlier.json"), earlier.toString());
        return new Criteria(0, Baseline.read(file, 0.05)).judge(SWEEP).failures();
    }

    @Test
    void aRunThatFailedIsNoBaseline(@TempDir Path folder) throws IOException {
        assertEquals(1, against(folder, run -> run.put("goodput_kbps", 0)).size());
        assertEquals(
                1,
                against(folder, run -> run.put("goodput_kbps", 90).put("complete", false))
                        .size());
    }

    @Test
    void aBaselineFailsARegressionAndARunThatItLacks(@TempDir Path folder) throws IOException {
        assertEquals(List.of(), against(folder, run -> run.put("goodput_kbps", 1430)));
        assertEquals(
                List.of("Run 1 reached 1366.4 kbps, 5.8% below the baseline's 1450.0 kbps."),
                against(folder, run -> run.put("goodput_kbps", 1450)));
        assertTrue(against(folder, run -> run.withObject("/asked").put("phy", "1M"))
                .get(0)
                .startsWith("Run 1 has no run with its settings"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                | is empty
            Goodput 1366.4                    | is not valid JSON at line 1
            [1]                               | is not a result
            {"version":2,"runs":[]}           | has version 2
            {"version":1,"runs":[]}           | has no runs
            {"version":1,"runs":[{"size":1}]} | has no goodput_kbps in run 1
            """)
    void aBadBaselineIsNamed(String content, String fault, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("earlier.json"), content);
        String message = String.valueOf(assertThrows(BadFileException.class, () -> Baseline.read(file, 0))
                .getMessage());
        assertTrue(message.contains("earlier.json " + fault), message);
    }
}
