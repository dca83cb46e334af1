package dev.airocbridge.testkit.bringup;

import java.util.List;

/** What a check returns. A check may also fail by throwing a {@code BluetoothException}. */
record Finding(Verdict verdict, String detail) {
    static Finding pass(String detail) {
        return new Finding(Verdict.PASS, detail);
    }

    static Finding skip(String reason) {
        return new Finding(Verdict.SKIP, reason);
    }

    static Finding fail(String detail) {
        return new Finding(Verdict.FAIL, detail);
    }

    static Finding of(String detail, List<String> failures, List<String> warnings) {
        if (!failures.isEmpty()) {
            return fail(String.join("; ", failures));
        }
        return warnings.isEmpty()
                ? pass(detail)
                : new Finding(Verdict.WARN, detail + "; " + String.join("; ", warnings));
    }
}
