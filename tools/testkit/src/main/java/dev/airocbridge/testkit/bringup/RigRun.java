package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Runs the checklists of several boards. Blocks. */
final class RigRun {
    private static final int MOST_BOARDS = 64;

    private RigRun() {}

    static RigReport run(Map<String, Checklist> checklists) {
        Require.inRange("the number of boards", checklists.size(), 1, MOST_BOARDS);
        Set<Port> ports = new HashSet<>();
        for (Checklist checklist : checklists.values()) {
            Port port = checklist.board.port();
            Require.that(ports.add(port), "two of the boards have the same port, " + port.name());
        }
        TimeSource time = TimeSource.of(ports.iterator().next().timebase());
        long start = time.nanoTime();
        Map<String, ChecklistReport> reports = new LinkedHashMap<>();
        if (time.isVirtual() || checklists.values().stream().anyMatch(checklist -> checklist.peer != null)) {
            checklists.forEach((name, checklist) -> reports.put(name, checklist.run()));
        } else {
            atOnce(checklists).forEach((name, result) -> reports.put(name, unwrap(result)));
        }
        return new RigReport(reports, Duration.ofNanos(time.nanoTime() - start));
    }

    /**
     * Runs each checklist on a thread of its own. Returns when all have ended, so that no port stays open whatever one
     * of them throws.
     */
    private static Map<String, CompletableFuture<ChecklistReport>> atOnce(Map<String, Checklist> checklists) {
        Map<String, CompletableFuture<ChecklistReport>> results = new LinkedHashMap<>();
        List<Thread> threads = new ArrayList<>();
        checklists.forEach((name, checklist) -> results.put(
                name,
                CompletableFuture.supplyAsync(
                        checklist::run, work -> threads.add(new Thread(work, "airoc-bringup " + name)))));
        threads.forEach(Thread::start);
        boolean interrupted = false;
        for (Thread thread : threads) {
            while (thread.isAlive()) {
                try {
                    thread.join();
                } catch (InterruptedException e) {
                    interrupted = true;
                    threads.forEach(Thread::interrupt);
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return results;
    }

    private static ChecklistReport unwrap(CompletableFuture<ChecklistReport> result) {
        try {
            return result.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
