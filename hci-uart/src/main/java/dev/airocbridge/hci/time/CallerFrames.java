package dev.airocbridge.hci.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Makes a failure that arose on the stack's thread point at the code that awaited it.
 *
 * <p>One exception can fail many results, and callers may compare it by identity, so it is not copied. Its stack trace
 * becomes the latest caller's frames, then the frames where it arose, then the top frames of a few earlier callers, one
 * of whom may not have printed it yet. A heading in the form of a frame starts each later part.
 */
final class CallerFrames {
    private static final StackTraceElement ORIGIN = heading("the work failed at");
    private static final StackTraceElement EARLIER = heading("also awaited at");
    private static final int EARLIER_CALLERS = 8;
    private static final int FRAMES_OF_EARLIER_CALLER = 10;

    private CallerFrames() {}

    private static StackTraceElement heading(String text) {
        return new StackTraceElement("--- " + text + " ---", "", "", -1);
    }

    static RuntimeException addTo(RuntimeException failure) {
        StackTraceElement[] here = new Throwable().getStackTrace();
        List<StackTraceElement> trace =
                new ArrayList<>(Arrays.asList(here).subList(Math.min(1, here.length), here.length));
        synchronized (failure) {
            List<List<StackTraceElement>> parts = split(failure.getStackTrace());
            trace.add(ORIGIN);
            trace.addAll(parts.remove(parts.size() == 1 ? 0 : 1));
            List<StackTraceElement> latest = top(trace);
            parts.stream()
                    .map(CallerFrames::top)
                    .filter(caller -> !caller.equals(latest))
                    .limit(EARLIER_CALLERS)
                    .forEach(caller -> {
                        trace.add(EARLIER);
                        trace.addAll(caller);
                    });
            failure.setStackTrace(trace.toArray(StackTraceElement[]::new));
        }
        return failure;
    }

    private static List<StackTraceElement> top(List<StackTraceElement> frames) {
        return frames.stream()
                .takeWhile(frame -> !frame.equals(ORIGIN))
                .limit(FRAMES_OF_EARLIER_CALLER)
                .toList();
    }

    /** The parts between the headings. A failure that nobody has awaited has one part, its origin. */
    private static List<List<StackTraceElement>> split(StackTraceElement[] trace) {
        List<List<StackTraceElement>> parts = new ArrayList<>();
        parts.add(new ArrayList<>());
        for (StackTraceElement frame : trace) {
            if (frame.equals(ORIGIN) || frame.equals(EARLIER)) {
                parts.add(new ArrayList<>());
            } else {
                parts.get(parts.size() - 1).add(frame);
            }
        }
        return parts;
    }
}
