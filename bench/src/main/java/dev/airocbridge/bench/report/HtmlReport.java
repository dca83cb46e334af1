package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;

/** One page that needs no other file, no network and no script. */
public final class HtmlReport {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>GATT benchmark, {}</title>
            """;

    private final Markup page;
    private final Report report;

    private HtmlReport(Report report, Writer out) {
        this.page = new Markup(out);
        this.report = report;
    }

    /** Writes it piece by piece, since the page of a long sweep would fill a small heap. */
    public static void write(Report report, Writer out) throws IOException {
        try {
            new HtmlReport(report, out).write();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private void write() {
        page.add(HEAD, report.started()).add("<style>\n" + style() + "</style></head><body>\n");
        page.add("<header><h1>GATT benchmark</h1><time>{}</time></header>\n", report.started());
        banners();
        List<Run> runs = report.runs();
        Report.Tuned tuned = report.tuned();
        if (!runs.isEmpty()) {
            Run best = tuned != null
                    ? tuned.best()
                    : runs.stream()
                            .max(Comparator.comparingDouble(Run::goodputKbps))
                            .orElseThrow();
            tiles(best);
            if (tuned != null) {
                page.add("<p class=\"banner good\">Best settings: <code>{}</code></p>\n", tuned.options());
                Facts.doubt(tuned, runs.get(0)).ifPresent(doubt -> page.add("<p class=\"banner\">{}</p>\n", doubt));
            }
            if (runs.size() == 1) {
                page.add("<section class=\"card\">");
                run(best);
                page.add("</section>\n");
            } else {
                sweep(best);
            }
        }
        page.add("<h2>Set-up</h2><section class=\"card\">");
        facts(report.setup());
        page.add("</section></body></html>\n").flush();
    }

    private void banners() {
        if (report.emulated()) {
            page.add("<p class=\"banner\">{}</p>\n", Facts.EMULATED);
        }
        if (report.interrupted()) {
            page.add("<p class=\"banner\">{}</p>\n", Facts.INTERRUPTED);
        }
        report.failures().forEach(failure -> page.add("<p class=\"banner bad\">Failed: {}</p>\n", failure));
    }

    private void tiles(Run best) {
        int count = report.runs().size();
        page.add("<section class=\"tiles\">");
        tile(count == 1 ? "Goodput" : "Best of " + count + " runs", Figures.kbps(best.goodputKbps()));
        if (best.latency() == null) {
            tile("Of its " + Figures.kbps(best.limitKbps()) + " limit", Figures.percent(best.shareOfLimit()));
        } else {
            tile("Median round trip", Figures.millis(best.latency().p50()));
        }
        tile("Limited by", best.limitedBy().phrase());
        Tally all = report.runs().stream().map(Run::tally).reduce(Tally::plus).orElseThrow();
        Tally.Faults faults = all.faults();
        tile(
                faults == null ? "Faults" : "Faults in " + all.received() + " values",
                faults == null ? "not checked" : String.valueOf(faults.total()));
        page.add("</section>\n");
    }

    private void tile(String name, String value) {
        page.add("<div class=\"card\"><span>{}</span><b>{}</b></div>", name, value);
    }

    private void sweep(Run best) {
        List<Run> runs = report.runs();
        page.add("<section class=\"card\"><div class=\"charts\">");
        Charts.sweeps(runs).forEach(chart -> chart.writeTo(page));
        List<List<String>> rows = Facts.table(runs);
        page.add("</div><div class=\"scroll\"><table><thead><tr>");
        rows.get(0).forEach(name -> page.add("<th>{}</th>", name));
        page.add("</tr></thead><tbody>\n");
        for (int i = 1; i < rows.size(); i++) {
            Run run = runs.get(i - 1);
            page.add("<tr class=\"{}\">", run.hasFaults() ? "bad" : run.equals(best) ? "good" : "");
            page.add("<td><a href=\"#run{}\">{}</a></td>", i, i);
            rows.get(i).stream().skip(1).forEach(cell -> page.add("<td>{}</td>", cell));
            page.add("</tr>\n");
        }
        page.add("</tbody></table></div></section><h2>Runs</h2>\n");
        for (int i = 1; i <= runs.size(); i++) {
            Run run = runs.get(i - 1);
            page.add(run.equals(best) ? "<details class=\"card\" open>" : "<details class=\"card\">");
            page.add("<summary><b>{}. {}</b> {}</summary>", i, Figures.kbps(run.goodputKbps()), Facts.settings(run));
            page.add("<div id=\"run{}\">", i); // a link to something inside opens the details
            run(run);
            page.add("</div></details>\n");
        }
    }

    private void run(Run run) {
        page.add("<div class=\"charts\">");
        Charts.timeline(run).writeTo(page);
        if (run.latency() == null) {
            ceilings(run.weakest());
        } else {
            Charts.latency(run.latency()).writeTo(page);
        }
        page.add("</div>");
        facts(Facts.of(run));
    }

    private void ceilings(Flow flow) {
        Ceilings ceilings = flow.ceilings();
        double full = DoubleStream.of(ceilings.air(), ceilings.uart(), flow.goodputKbps())
                .filter(Double::isFinite)
                .max()
                .orElseThrow();
        page.add("<figure><figcaption>Ceilings for {}</figcaption><div class=\"bars\">", flow.name());
        bar("Measured", flow.goodputKbps(), full, "measured");
        String cause = flow.diagnosis().cause().toString();
        bar("Air", ceilings.air(), full, cause.equals("air") ? "binds" : "");
        bar("UART", ceilings.uart(), full, cause.equals("uart") ? "binds" : "");
        bar("Credits", ceilings.credits(), full, cause.equals("credits") ? "binds" : "");
        page.add("</div><p class=\"legend\"><span><i class=\"binds\"></i>the one that binds</span></p></figure>\n");
    }

    private void bar(String name, double kbps, double full, String kind) {
        page.add(
                "<span>{}</span><div><div class=\"{}\" style=\"width:{}%\"></div></div><span>{}</span>",
                name, kind, Math.min(100, 100 * kbps / full), Figures.kbps(kbps));
    }

    private void facts(List<Fact> facts) {
        page.add("<dl>");
        facts.forEach(fact -> page.add("<dt>{}</dt><dd>{}</dd>\n", fact.name(), fact.text()));
        page.add("</dl>");
    }

    private static String style() {
        try (InputStream in = Objects.requireNonNull(HtmlReport.class.getResourceAsStream("report.css"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
