package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/** A line chart in inline SVG, whose vertical axis starts at zero. */
final class Chart {
    private static final int WIDTH = 520;
    private static final int HEIGHT = 270;
    private static final int LEFT = 52;
    private static final int RIGHT = WIDTH - 16;
    private static final int TOP = 24;
    private static final int BOTTOM = HEIGHT - 42;
    private static final int COLOURS = 8;
    private static final int MOST_MARKERS = 60;
    private static final int MOST_LABELS = 12;

    private final String title;
    private final String xTitle;
    private final String unit;
    private final double xFrom;
    private final double xTo;
    private final String dashed;
    private final List<Tick> ticks = new ArrayList<>();
    private final List<Series> series = new ArrayList<>();

    /**
     * One point of a series.
     *
     * @param hint its tooltip
     * @param spoiled drawn as a ring, and left out of the line
     */
    record Point(double x, double y, String hint, boolean spoiled) {
        Point(double x, double y, String hint) {
            this(x, y, hint, false);
        }
    }

    private record Tick(double x, String label) {}

    private record Series(String name, List<Point> measured, List<Point> limit) {}

    /**
     * Creates an empty chart.
     *
     * @param dashed what the dashed lines show
     */
    Chart(String title, String xTitle, String unit, String dashed, double xFrom, double xTo) {
        this.dashed = dashed;
        this.title = title;
        this.xTitle = xTitle;
        this.unit = unit;
        this.xFrom = xFrom;
        this.xTo = xTo;
    }

    void tick(double x, String label) {
        ticks.add(new Tick(x, label));
    }

    void roundTicks() {
        double step = roundStep(xTo);
        for (int i = 0; i * step <= xTo * 1.001; i++) {
            tick(i * step, label(i * step));
        }
    }

    /** Adds a solid line, and a dashed one of the same colour, such as its limit. */
    void add(String name, List<Point> measured, List<Point> limit) {
        series.add(new Series(name, measured, limit));
    }

    void writeTo(Markup page) {
        double highest = series.stream()
                .flatMap(s -> List.of(s.measured, s.limit).stream().flatMap(List::stream))
                .mapToDouble(Point::y)
                .max()
                .orElse(0);
        double step = roundStep(highest);
        int lines = (int) (highest * 1.02 / step) + 1;
        page.add("<figure><figcaption>{}</figcaption>", title);
        page.add("<svg viewBox=\"0 0 {} {}\" role=\"img\" aria-label=\"{}\">\n", WIDTH, HEIGHT, title);
        axes(page, step, lines);
        for (int i = 0; i < series.size(); i++) {
            page.add("<g class=\"s{}\">", i % COLOURS);
            line(page, "limit", series.get(i).limit, step * lines);
            line(
                    page,
                    "measured",
                    series.get(i).measured.stream()
                            .filter(point -> !point.spoiled)
                            .toList(),
                    step * lines);
            markers(page, series.get(i).measured, step * lines);
            page.add("</g>\n");
        }
        page.add("</svg><p class=\"legend\">");
        for (int i = 0; i < series.size(); i++) {
            page.add("<span><i class=\"s{}\"></i>{}</span>", i % COLOURS, series.get(i).name);
        }
        if (series.stream().anyMatch(s -> !s.limit.isEmpty())) {
            page.add("<span><i class=\"dashed\"></i>{}</span>", dashed);
        }
        if (series.stream().flatMap(s -> s.measured.stream()).anyMatch(Point::spoiled)) {
            page.add("<span><i class=\"ring\"></i>spoiled by load</span>");
        }
        page.add("</p></figure>\n");
    }

    private void axes(Markup page, double step, int lines) {
        for (int i = 0; i <= lines; i++) {
            double y = y(i, lines);
            page.add("<line class=\"grid\" x1=\"{}\" x2=\"{}\" y1=\"{}\" y2=\"{}\"/>", LEFT, RIGHT, y, y);
            page.add("<text x=\"{}\" y=\"{}\" text-anchor=\"end\">{}</text>\n", LEFT - 8, y + 4, label(i * step));
        }
        int every = (ticks.size() + MOST_LABELS - 1) / MOST_LABELS;
        for (int i = 0; i < ticks.size(); i += every) {
            centred(page, x(ticks.get(i).x), BOTTOM + 18, ticks.get(i).label);
        }
        centred(page, (LEFT + RIGHT) / 2.0, HEIGHT - 5, xTitle);
        page.add("<text x=\"{}\" y=\"11\" text-anchor=\"end\">{}</text>\n", LEFT - 8, unit);
    }

    private static void centred(Markup page, double x, int y, String text) {
        page.add("<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n", x, y, text);
    }

    private void line(Markup page, String kind, List<Point> points, double top) {
        if (!points.isEmpty()) {
            page.add("<polyline class=\"{}\" points=\"", kind);
            points.forEach(point -> page.add("{},{} ", x(point.x), y(point.y, top)));
            page.add("\"/>");
        }
    }

    private void markers(Markup page, List<Point> points, double top) {
        for (Point point : points.size() > MOST_MARKERS ? List.<Point>of() : points) {
            page.add(
                    "<circle class=\"{}\" cx=\"{}\" cy=\"{}\" r=\"{}\"><title>{}</title></circle>",
                    point.spoiled ? "spoiled" : "",
                    x(point.x),
                    y(point.y, top),
                    points.size() > MOST_LABELS ? 2.0 : 3.5,
                    point.hint);
        }
    }

    private double x(double value) {
        return LEFT + (RIGHT - LEFT) * (value - xFrom) / (xTo - xFrom);
    }

    private static double y(double value, double top) {
        return BOTTOM - (BOTTOM - TOP) * value / top;
    }

    /** A step of 1, 2 or 5 times a power of ten that cuts the range into at most eight. */
    private static double roundStep(double range) {
        double least = range > 0 ? range / 8 : 1;
        double power = Math.pow(10, Math.floor(Math.log10(least)));
        double digit = least / power;
        return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
    }

    private static String label(double value) {
        return Figures.plain(new BigDecimal(value, new MathContext(6)).doubleValue());
    }
}
