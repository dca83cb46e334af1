package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** One page that needs no other file, no network and no script. */
public final class HtmlReport {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{} benchmark, {}</title>
            """;

    private final Markup page;
    private final Report report;

    private HtmlReport(Report report, Writer out) {
        this.page = new Markup(out);
        this.report = report;
    }

    /** Writes the page piece by piece, since the page of a long sweep would fill a small heap. */
    public static void write(Report report, Writer out) throws IOException {
        try {
            new HtmlReport(report, out).write();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private void write() {
        String bearer = report.runs().stream().anyMatch(run -> run.link().channel() != null) ? "L2CAP" : "GATT";
        page.add(HEAD, bearer, report.started()).add("<style>\n" + style() + "</style></head><body>\n");
        String label = report.origin().label();
        page.add("<header><h1>{} benchmark{}</h1>", bearer, label == null ? "" : ": " + label);
        page.add("<time>{}</time></header>\n", report.started());
        banners();
        List<Run> runs = report.runs();
        Report.Tuned tuned = report.tuned();
        if (!runs.isEmpty()) {
            Run best = tuned != null ? tuned.best() : best(runs);
            tiles(best);
            if (tuned != null) {
                page.add("<p class=\"banner good\">Best settings: <code>{}</code></p>\n", tuned.options());
                Facts.doubt(tuned, runs.get(0)).ifPresent(doubt -> page.add("<p class=\"banner\">{}</p>\n", doubt));
            }
            if (!report.baseline().isEmpty()) {
                comparison();
            }
            if (runs.size() == 1) {
                page.add("<section class=\"card\" id=\"run1\">");
                run(best);
                page.add("</section>\n");
            } else {
                sweep(best);
            }
        }
        page.add("<h2>Set-up</h2><section class=\"card\">");
        facts(Facts.setup(report));
        page.add("</section></body></html>\n").flush();
    }

    private void banners() {
        if (report.emulated()) {
            page.add("<p class=\"banner\">{}</p>\n", Facts.EMULATED);
        }
        if (report.interrupted()) {
            page.add("<p class=\"banner\">{}</p>\n", Facts.INTERRUPTED);
        }
        Facts.spoiled(report.runs()).ifPresent(warning -> page.add("<p class=\"banner bad\">{}</p>\n", warning));
        report.failures().forEach(failure -> page.add("<p class=\"banner bad\">Failed: {}</p>\n", failure));
    }

    /** The fastest run. Pings are the best only if there is nothing else, since they are slow on purpose. */
    private static Run best(List<Run> runs) {
        return runs.stream()
                .max(Comparator.comparing((Run run) -> !Facts.isPing(run))
                        .thenComparingDouble(
                                run -> Facts.isPing(run) ? -Facts.millisAt(run.goodputKbps(), run) : run.goodputKbps()))
                .orElseThrow();
    }

    private void tiles(Run best) {
        List<Run> runs = report.runs();
        Latency latency = best.latency();
        String what = Facts.isPing(best) ? "Median round trip" : "Goodput";
        page.add("<section class=\"tiles\">");
        tile(runs.size() == 1 ? what : "Best of " + runs.size() + " runs", Facts.headline(best));
        if (latency == null) {
            tile("Of its " + Figures.kbps(best.limitKbps()) + " limit", Figures.percent(best.shareOfLimit()));
        } else if (Facts.isPing(best)) {
            tile("99% of its round trips", Figures.millis(latency.p99()));
        } else {
            tile("Median round trip", Figures.millis(latency.p50()));
        }
        if (runs.size() == 1 || report.tuned() != null) {
            tile("Limited by", best.weakest().diagnosis().phrase());
        } else {
            Map<Cause, Long> causes =
                    runs.stream().collect(Collectors.groupingBy(Run::limitedBy, TreeMap::new, Collectors.counting()));
            Map.Entry<Cause, Long> commonest = Collections.max(causes.entrySet(), Map.Entry.comparingByValue());
            tile(
                    commonest.getValue() + " of " + runs.size() + " runs limited by",
                    commonest.getKey().phrase());
        }
        if (!best.links().isEmpty() && best.goodputKbps() > 0) {
            tile("Fairness of " + best.linkCount() + " links", Figures.fixed(best.fairness(), 3));
        }
        Tally all = runs.stream().map(Run::tally).reduce(Tally::plus).orElseThrow();
        Tally.Faults faults = all.faults();
        tile(
                faults == null ? "Faults" : "Faults in " + all.received() + " values",
                faults == null ? "not checked" : String.valueOf(faults.total()));
        page.add("</section>\n");
    }

    private void tile(String name, String value) {
        page.add("<div class=\"card\"><span>{}</span><b>{}</b></div>", name, value);
    }

    private void comparison() {
        page.add("<section class=\"card\"><div class=\"charts\">");
        new Bars(page).comparison(report);
        page.add("</div>");
        table(Tables.comparison(report), run -> "");
        facts(report.baseline());
        page.add("</section>\n");
    }

    /** Each row begins with the number of its run, which links to that run's part of the page. */
    private void table(List<List<String>> rows, Function<Run, String> style) {
        page.add("<div class=\"scroll\"><table><thead><tr>");
        rows.get(0).forEach(name -> page.add("<th>{}</th>", name));
        page.add("</tr></thead><tbody>\n");
        for (List<String> row : rows.subList(1, rows.size())) {
            int index = Integer.parseInt(row.get(0)) - 1;
            boolean failed = !report.judgement(index).failures().isEmpty();
            page.add(
                    "<tr class=\"{}\">",
                    failed ? "bad" : style.apply(report.runs().get(index)));
            page.add("<td><a href=\"#run{}\">{}</a></td>", row.get(0), row.get(0));
            row.stream().skip(1).forEach(cell -> page.add("<td>{}</td>", cell));
            page.add("</tr>\n");
        }
        page.add("</tbody></table></div>");
    }

    private void sweep(Run best) {
        List<Run> runs = report.runs();
        page.add("<section class=\"card\"><div class=\"charts\">");
        Charts.sweeps(runs).forEach(chart -> chart.writeTo(page));
        page.add("</div>");
        table(Tables.runs(runs), run -> run.isSpoiled() ? "warn" : run.equals(best) ? "good" : "");
        page.add("</section><h2>Runs</h2>\n");
        for (int i = 1; i <= runs.size(); i++) {
            Run run = runs.get(i - 1);
            page.add(run.equals(best) ? "<details class=\"card\" open>" : "<details class=\"card\">");
            page.add("<summary><b>{}. {}</b> {}</summary>", i, Facts.headline(run), Facts.settings(run));
            page.add("<div id=\"run{}\">", i); // a link to something inside opens the details
            run(run);
            page.add("</div></details>\n");
        }
    }

    private void run(Run run) {
        page.add("<div class=\"charts\">");
        Charts.timeline(run).writeTo(page);
        if (run.latency() == null) {
            new Bars(page).ceilings(run.weakest());
        } else {
            Charts.latency(run.latency()).writeTo(page);
        }
        if (!run.links().isEmpty()) {
            Charts.links(run).forEach(chart -> chart.writeTo(page));
            new Bars(page).links(run);
        }
        page.add("</div>");
        facts(Facts.of(run));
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
