package dev.airocbridge.bench.report;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A run of a baseline. Its settings are text, in the order of {@link #SETTINGS}; a figure that it lacks is NaN.
 *
 * @param asked the settings asked for. If the result has no {@code asked} key, they are the settings in force,
 *     corrected by what its notes say was asked
 * @param askedIsKnown false if the result has no {@code asked} key
 */
record EarlierRun(
        List<String> inForce,
        List<String> asked,
        boolean askedIsKnown,
        boolean complete,
        boolean limitedByHost,
        double kbps,
        double meanMs,
        double p99Ms,
        double slowestLinkKbps) {

    /** Two runs are compared if they asked for the same in the first {@link #MATCHED} of these. */
    static final List<String> SETTINGS = List.of(
            "mode",
            "size",
            "mtu",
            "phy",
            "interval_ms",
            "baud",
            "transport",
            "encrypted",
            "eatt",
            "l2cap",
            "link_count",
            "protocol",
            "rate",
            "packed",
            "data_length",
            "acl_size",
            "acl_count",
            "mps",
            "channel_credits");

    static final int MATCHED = 13;
    static final String NONE = "none";
    private static final int LONGEST_SETTING = 16;

    /** A result without these keys had one link, on ATT, with the TPUT service. */
    private static final Map<String, String> WHEN_ABSENT =
            Map.of("l2cap", "false", "link_count", "1", "protocol", Request.USUAL_PROTOCOL);

    private static final Map<String, Pattern> ASKED_IN_NOTES = Map.of(
            "phy", Pattern.compile("^The PHY in force is \\S+, not the (\\S+) asked for"),
            "interval_ms", Pattern.compile("^The interval in force is \\S+, not the (\\S+) asked for"),
            "mtu", Pattern.compile("^The MTU in force is \\S+, not the (\\S+) asked for"),
            "size", Pattern.compile("^Values have \\d+ bytes, not (\\d+):"));

    static EarlierRun of(JsonNode run) {
        boolean known = run.has("asked");
        return new EarlierRun(
                settings(run),
                known ? settings(run.path("asked")) : askedByNotes(run),
                known,
                run.path("complete").asBoolean(true),
                run.path("limited_by").asText().equals("host"),
                number(run.path("goodput_kbps")),
                number(run.path("latency_mean_ms")),
                number(run.path("latency_p99_ms")),
                number(run.path("slowest_link_kbps")));
    }

    static List<String> settings(JsonNode object) {
        return SETTINGS.stream()
                .map(key -> object.has(key) ? text(object.path(key)) : WHEN_ABSENT.getOrDefault(key, NONE))
                .toList();
    }

    private static List<String> askedByNotes(JsonNode run) {
        List<String> asked = new ArrayList<>(settings(run));
        for (JsonNode note : run.path("notes")) {
            ASKED_IN_NOTES.forEach((key, pattern) -> {
                Matcher found = pattern.matcher(note.asText());
                if (found.find()) {
                    asked.set(SETTINGS.indexOf(key), brief(found.group(1)));
                }
            });
        }
        return asked;
    }

    private static String text(JsonNode value) {
        if (value.isMissingNode() || value.isNull()) {
            return NONE;
        }
        return brief(value.isNumber() ? Figures.plain(value.doubleValue()) : value.asText());
    }

    /** Truncates and interns a setting: thousands of runs share a few values, and a file must not fill the heap. */
    private static String brief(String text) {
        return text.substring(0, Math.min(text.length(), LONGEST_SETTING)).intern();
    }

    private static double number(JsonNode value) {
        return value.isNumber() ? value.doubleValue() : Double.NaN;
    }

    /**
     * Whether runs may be compared with this one. Anything would pass against a run that broke off or carried nothing.
     */
    boolean isUsable() {
        return complete && kbps > 0;
    }

    boolean askedFor(String key, List<String> settings) {
        int index = SETTINGS.indexOf(key);
        return asked.get(index).equals(settings.get(index));
    }
}
