package dev.airocbridge.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.ClientState;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes, two at a time, save bonds in one file until they are killed. Starting them is what takes time. */
class BondKillIT {
    private static final int KILLS = 100;

    @TempDir
    Path directory;

    @Test
    void noBondThatWasReportedSavedIsLost() {
        List<Bond> reported = new ArrayList<>();
        for (int seed = 0; seed < KILLS; seed += 2) {
            // A fresh file now and then keeps a save short, so that the kills fall on all of its steps.
            Path file = directory.resolve("bonds" + seed / 10 + ".json");
            if (seed % 10 == 0) {
                reported.clear();
            }
            int otherSeed = seed + 1;
            CompletableFuture<List<Bond>> other = CompletableFuture.supplyAsync(() -> saveUntilKilled(file, otherSeed));
            reported.addAll(saveUntilKilled(file, seed));
            reported.addAll(other.join());
            assertThat(BondStore.file(file).bonds())
                    .as("seeds %d and %d", seed, otherSeed)
                    .containsAll(reported);
        }
    }

    /** The seed chooses after how many saves, and how far into the next, the kill comes. */
    private static List<Bond> saveUntilKilled(Path file, int seed) {
        Random random = new Random(seed * 7919L);
        int saves = 1 + random.nextInt(5);
        List<Bond> reported = new ArrayList<>();
        try {
            Process process = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-XX:TieredStopAtLevel=1",
                            "-XX:+UseSerialGC",
                            "-XX:-UsePerfData",
                            "-cp",
                            System.getProperty("java.class.path"),
                            Saver.class.getName(),
                            file.toString(),
                            String.valueOf(seed))
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            try (BufferedReader lines = process.inputReader()) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    reported.add(Saver.bond(seed, Integer.parseInt(line)));
                    if (reported.size() == saves) {
                        LockSupport.parkNanos(random.nextInt(8_000_000));
                        process.toHandle().destroyForcibly(); // unlike the process's own method, this keeps the pipe
                    }
                }
            } finally {
                process.destroyForcibly().onExit().join();
            }
        } catch (IOException e) {
            throw new AssertionError("seed " + seed, e);
        }
        assertThat(reported).as("saves before kill %d", seed).hasSizeGreaterThanOrEqualTo(saves);
        return reported;
    }

    /** Prints the number of each bond once it is saved. */
    static final class Saver {
        public static void main(String[] arguments) {
            BondStore store = BondStore.file(Path.of(arguments[0]));
            for (int number = 0; !System.out.checkError(); number++) {
                store.save(bond(Integer.parseInt(arguments[1]), number));
                System.out.print(number + "\n");
            }
        }

        static Bond bond(int seed, int number) {
            return Bond.between(new Address(seed, Address.Type.PUBLIC), new Address(number, Address.Type.PUBLIC))
                    .withClientState(new ClientState(Map.of(1 + number, 1), seed, ""));
        }
    }
}
