package dev.airocbridge.system.diagnosis;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/**
 * A benchmark's set-up as the options of {@code airoc bench}, so that advice can be followed as a user would follow it.
 * Those that begin with {@code --peer-} or {@code --host-} describe what the command has no option for.
 */
record SetUp(Map<String, String> options) {
    /** Settings, a chip and a transport, with nothing wrong. */
    static SetUp draw(SplittableRandom random, boolean remote) {
        SetUp setUp = drawOneLink(random, remote);
        if (setUp.isRoundTrip() || setUp.has("--bredr") || setUp.has("--eatt")) {
            return setUp;
        }
        if (random.nextInt(5) == 0) {
            setUp = setUp.without("--mtu")
                    .without("--no-pack")
                    .with("--l2cap", "")
                    .with("--size", oneOf(random, 245, 245, 245, 20, 100, 492, 1000))
                    .with("--mps", oneOf(random, 247, 247, 247, 100, 512));
        }
        return random.nextInt(remote ? 16 : 7) == 0 ? setUp.with("--links", random.nextInt(2, 5)) : setUp;
    }

    private static SetUp drawOneLink(SplittableRandom random, boolean remote) {
        SetUp setUp = new SetUp(Map.of())
                .with("--seed", random.nextInt(1_000_000))
                .with("--chip", oneOf(random, "20819", "20819", "20820", "20719", "20706", "43455", "5557x"))
                .with("--transport", oneOf(random, "h4", "h4", "h5"))
                .with(
                        "--mode",
                        remote
                                ? oneOf(random, "notify", "notify", "notify", "notify", "notify", "ping", "write")
                                : oneOf(
                                        random,
                                        "notify",
                                        "notify",
                                        "notify",
                                        "write",
                                        "write",
                                        "duplex",
                                        "indicate",
                                        "ping"))
                .with("--size", oneOf(random, 244, 244, 244, 244, 20, 60, 100, 180, 495))
                .with("--baud", oneOf(random, 3_000_000, 3_000_000, 3_000_000, 2_000_000));
        if (remote) {
            setUp = setUp.with("--peer", "TPUT");
        } else if (random.nextInt(25) == 0) {
            return setUp.with("--bredr", "");
        } else if (random.nextInt(25) == 0) {
            setUp = setUp.with(oneOf(random, "--eatt", "--security"), "encrypted");
        }
        setUp = random.nextInt(5) == 0 ? setUp.with("--no-pack", "") : setUp;
        setUp = random.nextInt(8) == 0 ? setUp.with("--mtu", oneOf(random, 23, 185, 517)) : setUp;
        return setUp.with("--phy", oneOf(random, "2M", "2M", "2M", "1M"))
                .with(
                        "--interval-ms",
                        random.nextInt(40) == 0 ? 250 : oneOf(random, 7.5, 11.25, 15, 20, 30, 30, 45, 50, 80));
    }

    @SafeVarargs
    static <T> T oneOf(SplittableRandom random, T... values) {
        return values[random.nextInt(values.length)];
    }

    SetUp with(String option, Object value) {
        Map<String, String> changed = new LinkedHashMap<>(options);
        changed.put(option, value.toString());
        return new SetUp(changed);
    }

    SetUp without(String option) {
        Map<String, String> changed = new LinkedHashMap<>(options);
        changed.remove(option);
        return new SetUp(changed);
    }

    boolean has(String option) {
        return options.containsKey(option);
    }

    String text(String option) {
        return options.getOrDefault(option, "");
    }

    double number(String option, double otherwise) {
        return has(option) ? Double.parseDouble(text(option)) : otherwise;
    }

    int whole(String option, int otherwise) {
        return (int) number(option, otherwise);
    }

    boolean isRoundTrip() {
        return text("--mode").equals("ping") || text("--mode").equals("indicate");
    }

    @Override
    public String toString() {
        return options.entrySet().stream()
                .map(option -> (option.getKey() + " " + option.getValue()).strip())
                .collect(Collectors.joining(" "));
    }
}
