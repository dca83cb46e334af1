package dev.airocbridge.bench.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** An earlier JSON result, against which runs with the same settings are judged. */
public final class Baseline {
    private static final int MAX_BYTES = 64 << 20;

    private final boolean emulated;
    private final List<JsonNode> runs;
    private final double tolerance;

    private Baseline(boolean emulated, List<JsonNode> runs, double tolerance) {
        this.emulated = emulated;
        this.runs = runs;
        this.tolerance = tolerance;
    }

    /**
     * @param tolerance the share by which goodput may fall
     * @throws BadFileException if this is not a result that can be compared with
     */
    public static Baseline read(Path file, double tolerance) {
        JsonNode root = parse(file);
        if (!root.path("version").isInt() || !root.path("runs").isArray()) {
            throw bad(file, "is not a result of `airoc bench --json`");
        }
        if (root.path("version").intValue() != JsonReport.VERSION) {
            throw bad(file, "has version " + root.path("version") + "; this release reads " + JsonReport.VERSION);
        }
        List<JsonNode> runs = new ArrayList<>();
        for (JsonNode run : root.path("runs")) {
            if (!run.path("goodput_kbps").isNumber()) {
                throw bad(file, "has no goodput_kbps in run " + (runs.size() + 1));
            }
            runs.add(run);
        }
        if (runs.isEmpty()) {
            throw bad(file, "has no runs");
        }
        return new Baseline(root.path("emulated").asBoolean(), runs, tolerance);
    }

    private static JsonNode parse(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length == 0 || bytes.length > MAX_BYTES) {
                throw bad(file, bytes.length == 0 ? "is empty" : "is larger than 64 MiB");
            }
            return new ObjectMapper().readTree(bytes);
        } catch (JsonProcessingException e) {
            String where =
                    e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNr();
            throw bad(file, "is not valid JSON" + where + "; make one with `airoc bench --json > FILE`");
        } catch (NoSuchFileException e) {
            throw bad(file, "does not exist");
        } catch (IOException e) {
            throw bad(file, "cannot be read: " + e.getMessage());
        }
    }

    private static BadFileException bad(Path file, String fault) {
        return new BadFileException(Text.printable("the baseline " + file + " " + fault));
    }

    /** Why the run fails, if it does. One with nothing to compare with fails too: a PHY that fell back is no pass. */
    Optional<String> judge(Run run, boolean nowEmulated) {
        if (nowEmulated != emulated) {
            return Optional.of("cannot be compared: only one of it and the baseline is emulated");
        }
        JsonNode settings = JsonReport.settings(run);
        OptionalDouble earlier = runs.stream()
                .filter(old -> settings.properties().stream().allMatch(e -> same(e.getValue(), old.path(e.getKey()))))
                .mapToDouble(old -> old.path("goodput_kbps").doubleValue())
                .average();
        if (earlier.isEmpty()) {
            return Optional.of("has no run with its settings in the baseline (" + Facts.settings(run) + ")");
        }
        double fall = 1 - run.goodputKbps() / earlier.getAsDouble();
        return fall > tolerance
                ? Optional.of("reached " + Figures.kbps(run.goodputKbps()) + ", " + Figures.fixed(100 * fall, 1)
                        + "% below the baseline's " + Figures.kbps(earlier.getAsDouble()))
                : Optional.empty();
    }

    private static boolean same(JsonNode one, JsonNode other) {
        return (one.isNumber() && other.isNumber()) ? one.doubleValue() == other.doubleValue() : one.equals(other);
    }
}
