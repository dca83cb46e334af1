package dev.airocbridge.cli.bench;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.report.Facts;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.run.Observer;
import dev.airocbridge.cli.common.ProgressLine;
import dev.airocbridge.hci.util.Text;
import java.io.PrintWriter;

/** A benchmark's live goodput on standard error: in place on a terminal, and a line a second in a log. */
final class BenchProgress implements Observer {
    private final PrintWriter err;
    private final boolean terminal = ProgressLine.isTerminal();
    private final boolean virtual;
    private boolean ping;
    private double roundTripMs;
    private String run = "";
    private int shownLength;
    private long shownSecond;

    /**
     * Creates the display.
     *
     * @param virtual whether the seconds pass too quickly to be worth showing
     */
    BenchProgress(PrintWriter err, boolean virtual) {
        this.virtual = virtual;
        this.err = err;
    }

    @Override
    public void starting(int number, int total, Settings settings) {
        run = total == 1 ? "" : "run " + number + (total == 0 ? "" : " of " + total) + ": ";
        shownSecond = 0;
        ping = settings.mode() == Mode.PING;
        if (terminal) {
            overwrite(run + "connecting and warming up");
        }
    }

    @Override
    public void waiting(String what) {
        clear();
        err.println(Text.printable(what));
    }

    @Override
    public void roundTrip(double millis) {
        roundTripMs = millis;
    }

    @Override
    public void progress(double seconds, double totalSeconds, double kbps) {
        boolean logged = !terminal && run.isEmpty() && (long) seconds > shownSecond;
        if (!virtual && (terminal || logged)) {
            String line = run + Figures.fixed(seconds, 1) + " of " + Figures.fixed(totalSeconds, 1) + " s, "
                    + (ping ? Figures.millis(roundTripMs) : Figures.kbps(kbps));
            shownSecond = (long) seconds;
            if (terminal) {
                overwrite(line);
            } else {
                err.println(line);
            }
        }
    }

    @Override
    public void finished(Run result) {
        clear();
        if (!run.isEmpty()) {
            err.println(run + Facts.headline(result) + " (" + Facts.settings(result) + ")");
        }
    }

    void clear() {
        if (shownLength > 0) {
            overwrite("");
        }
    }

    private void overwrite(String line) {
        err.print(line + " ".repeat(Math.max(0, shownLength - line.length())) + "\r");
        err.flush();
        shownLength = line.length();
    }
}
