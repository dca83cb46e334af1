package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;
import java.util.Arrays;
import java.util.List;

/** A setting that a sweep can vary. */
enum Axis {
    MODE("mode", "Mode", "", ""),
    SIZE("value size", "Value size, bytes", "", " B"),
    MTU("MTU", "MTU", "MTU ", ""),
    PHY("PHY", "PHY", "", " PHY"),
    INTERVAL("interval", "Connection interval, ms", "", " ms"),
    BAUD("baud rate", "Baud rate", "", " baud");

    final String noun;
    final String title;
    private final String prefix;
    private final String suffix;

    Axis(String noun, String title, String prefix, String suffix) {
        this.noun = noun;
        this.title = title;
        this.prefix = prefix;
        this.suffix = suffix;
    }

    /**
     * The settings that differ between these runs. They must differ as requested, since one setting in force can follow
     * from another.
     */
    static List<Axis> varying(List<Run> runs) {
        return Arrays.stream(values())
                .filter(axis -> runs.stream().map(axis::asked).distinct().count() > 1)
                .filter(axis -> runs.stream().map(axis::value).distinct().count() > 1)
                .toList();
    }

    private Object asked(Run run) {
        Settings asked = run.asked();
        return switch (this) {
            case MODE -> asked.mode();
            case SIZE -> asked.size();
            case MTU -> asked.mtu();
            case PHY -> asked.phy();
            case INTERVAL -> asked.intervalMs();
            case BAUD -> asked.baud();
        };
    }

    /** The value asked for or, if none was, the one in force. */
    String value(Run run) {
        Settings asked = run.asked();
        return switch (this) {
            case MODE, PHY -> asked(run).toString();
            case SIZE -> either(asked.size(), run.link().size());
            case MTU -> either(asked.mtu(), run.link().mtu());
            case INTERVAL -> either(asked.intervalMs(), run.link().intervalMs());
            case BAUD -> either(asked.baud(), run.line().baud());
        };
    }

    private static String either(double asked, double inForce) {
        return Figures.plain(asked == Settings.AUTOMATIC ? inForce : asked);
    }

    boolean isNumeric() {
        return this != MODE && this != PHY;
    }

    String label(Run run) {
        return prefix + value(run) + suffix;
    }
}
