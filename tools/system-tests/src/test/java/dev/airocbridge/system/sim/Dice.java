package dev.airocbridge.system.sim;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** The one source of a run's choices. */
final class Dice {
    private final SplittableRandom random;

    Dice(long seed) {
        random = new SplittableRandom(seed);
    }

    boolean percent(int chance) {
        return random.nextInt(100) < chance;
    }

    /** Both ends are included. */
    int between(int least, int most) {
        return random.nextInt(least, most + 1);
    }

    /** Short times are likelier than long ones, since races live there. */
    Duration upToMillis(int most) {
        double share = random.nextDouble();
        return Duration.ofNanos((long) (share * share * most * 1e6));
    }

    int oneOf(int... choices) {
        return choices[random.nextInt(choices.length)];
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    SplittableRandom split() {
        return random.split();
    }
}
