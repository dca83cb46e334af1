package dev.airocbridge.system.diagnosis;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.report.TextReport;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Holds the benchmark's diagnosis of one seeded set-up against the truth. The truth never comes from the model: it comes
 * from what was planted, and from measuring again without it.
 */
final class Examination {
    /** A cause that leaves less than this share of the goodput must be named. */
    private static final double BITES = 0.88;

    private static final double WITHIN = 0.1;

    /** A measurement ends between two PDUs, so it can be this much too high. */
    private static final double ROUNDING = 0.03;

    private static final int FEWEST_PDUS = 60;
    private static final Pattern OPTION = Pattern.compile("(--[a-z0-9-]+) ([0-9][\\w.]*|h4)");
    private static final Pattern OF_PEER = Pattern.compile("(grant|SDUs of|MPS of) (\\d+)");
    private static final Map<String, String> PEER_OPTIONS =
            Map.of("grant", "--credits", "SDUs of", "--size", "MPS of", "--mps");
    private static final Pattern FORECAST = Pattern.compile(": (?:up|down|from (\\d+)) to ([\\d.]+) (kbps|ms)");

    final Plant plant;
    final List<String> errors = new ArrayList<>();
    boolean bit;
    boolean undecided;
    int forecasts;

    private final SetUp sound;
    private final SetUp planted;
    private final Map<SetUp, Report> measured = new HashMap<>();

    Examination(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        plant = Plant.values()[(int) (seed % Plant.values().length)];
        sound = plant.drawSound(random);
        planted = plant.addTo(sound, random);
        try {
            examine();
        } catch (RuntimeException e) {
            errors.add("threw " + e);
        }
    }

    private void examine() {
        Run run = run(planted);
        Diagnosis diagnosis = run.weakest().diagnosis();
        bit = plant == Plant.DEAD_PEER || run.goodputKbps() < BITES * run(sound).goodputKbps();
        undecided = diagnosis.otherCause() != null;
        checkCause(run, diagnosis);
        checkCeilings(run);
        diagnosis.advice().forEach(advice -> follow(advice, run));
        boolean passed = new Criteria(0, null).judge(report(planted)).passed();
        check(passed == (plant != Plant.DEAD_PEER), passed ? "passed" : "failed");
    }

    private void checkCause(Run run, Diagnosis diagnosis) {
        String verdict = "named " + diagnosis.phrase();
        boolean atCeiling = ceiling(run, diagnosis.cause()) <= (1 + WITHIN) * run.goodputKbps();
        if (plant.isFault()) {
            check(diagnosis.mayBe(plant.cause) || (!bit && (atCeiling || undecided)), verdict);
        } else {
            check(atCeiling, verdict + ", whose ceiling is far above the goodput");
            // The sound run's ceiling may not be named once it is over 10% above the goodput, which leaves the planted
            // one.
            boolean belowSound = (1 + WITHIN) * run.goodputKbps() < run(sound).goodputKbps();
            check(
                    diagnosis.cause() == (bit ? plant.cause : run(sound).limitedBy())
                            || (belowSound && diagnosis.cause() == plant.cause)
                            || alsoBinds(run),
                    verdict);
        }
    }

    /** Two ceilings can bind at once. The one that is named must then matter as much as the one that was planted. */
    private boolean alsoBinds(Run run) {
        SetUp buffers = planted.with("--acl-count", 64).without("--acl-size");
        SetUp lines =
                planted.with("--baud", 4_000_000).with("--transport", "h4").with("--usb-latency-ms", 0);
        return switch (run.limitedBy()) {
            case AIR ->
                run.goodputKbps()
                        >= (1 - WITHIN) * run(lines.with("--acl-count", 64)).goodputKbps();
            case UART ->
                run(lines).goodputKbps()
                        >= (1 - WITHIN)
                                * Math.min(
                                        run(sound).goodputKbps(), run(buffers).goodputKbps());
            case CREDITS ->
                run(buffers).goodputKbps() >= (1 - WITHIN) * run(sound).goodputKbps();
            case PEER ->
                run(planted.without("--credits")).goodputKbps()
                        >= (1 - WITHIN) * run(sound).goodputKbps();
            default -> false;
        };
    }

    private void checkCeilings(Run run) {
        for (Cause cause : List.of(Cause.AIR, Cause.UART, Cause.CREDITS, Cause.PEER)) {
            check(
                    (1 + ROUNDING) * ceiling(run, cause) >= run.goodputKbps(),
                    "has the ceiling of " + cause.phrase() + " below the goodput");
        }
    }

    private static double ceiling(Run run, Cause cause) {
        ToDoubleFunction<Ceilings> which = switch (cause) {
            case AIR -> Ceilings::air;
            case UART -> Ceilings::uart;
            case CREDITS -> Ceilings::credits;
            case PEER -> Ceilings::channel;
            default -> ceilings -> Double.POSITIVE_INFINITY;
        };
        return run.flows().stream().map(Flow::ceilings).mapToDouble(which).sum();
    }

    private void follow(String advice, Run run) {
        Matcher forecast = FORECAST.matcher(advice);
        if (!forecast.find()) {
            check(run.weakest().diagnosis().mayBe(Cause.PEER), "advised without a forecast: " + advice);
            return;
        }
        forecasts++;
        Run after = run(followed(advice));
        double promised = Double.parseDouble(forecast.group(2));
        double least = forecast.group(1) == null ? promised : Double.parseDouble(forecast.group(1));
        double got = forecast.group(3).equals("ms") ? after.latency().mean() : after.goodputKbps();
        check(
                got >= (1 - WITHIN) * least && got <= (1 + WITHIN) * promised,
                "gave " + Figures.fixed(got, 1) + " after: " + advice);
    }

    /** Advice about a fault is followed by taking the fault away, and all other advice begins from there. */
    private SetUp followed(String advice) {
        SetUp setUp = plant.isFault() ? sound : planted;
        for (Matcher option = OPTION.matcher(advice); option.find(); ) {
            setUp = setUp.with(option.group(1), option.group(2));
        }
        for (Matcher wish = OF_PEER.matcher(advice); wish.find(); ) {
            setUp = setUp.with(PEER_OPTIONS.get(wish.group(1)), wish.group(2));
        }
        Matcher values = Pattern.compile("(\\d+)-byte values at MTU (\\d+)").matcher(advice);
        if (values.find()) {
            return setUp.with("--size", values.group(1)).with("--mtu", values.group(2));
        }
        if (advice.contains("the peer use Data Length Extension")) {
            return setUp.without("--data-length");
        }
        return advice.contains("--no-pack") ? setUp.without("--no-pack") : setUp;
    }

    private Run run(SetUp setUp) {
        return report(setUp).runs().get(0);
    }

    /** As briefly as gives a steady figure: a dozen intervals and some dozens of PDUs, and longer for a random fault. */
    private Report report(SetUp setUp) {
        return measured.computeIfAbsent(setUp, key -> {
            boolean faulty = plant.isFault() && setUp.equals(planted);
            double cycleMs = setUp.number("--interval-ms", 0) + 4 * setUp.number("--usb-latency-ms", 0);
            double seconds = Math.max(faulty || setUp.has("--h5-window") ? 1.6 : 0.3, 12 * cycleMs / 1000);
            Report report = Trial.run(setUp, Duration.ofMillis(Math.round(1000 * seconds)));
            Run run = report.runs().get(0);
            double pduBits =
                    8.0 * (run.link().packed() ? run.link().mtu() : run.link().size());
            double enough = FEWEST_PDUS
                    * run.linkCount()
                    * pduBits
                    / 1000
                    / run.weakest().ceilings().together();
            return run.seconds() >= enough ? report : Trial.run(setUp, Duration.ofMillis(Math.round(1000 * enough)));
        });
    }

    private void check(boolean holds, String otherwise) {
        if (!holds) {
            errors.add(otherwise);
        }
    }

    /** The set-up, and what the benchmark printed for it. */
    String story() {
        return plant + ": " + planted + "\n" + (measured.containsKey(planted) ? TextReport.of(report(planted)) : "");
    }

    @Override
    public String toString() {
        return plant + " (" + planted + ") " + String.join("; ", errors);
    }
}
