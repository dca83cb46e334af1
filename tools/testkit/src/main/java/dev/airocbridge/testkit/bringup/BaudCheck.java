package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Opcode;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Checks one UART speed under load. With no link, the local name is the only large value that a controller takes in and
 * gives back, so it is written and read without pause, different each time.
 */
final class BaudCheck {
    private static final int[] USUAL = {115_200, 921_600, 1_000_000, 2_000_000, 3_000_000};
    private static final int NAME_SIZE = 248;
    private static final int LEAST_EXCHANGES = 8;
    private static final Duration LOAD_TIME = Duration.ofMillis(250);

    private BaudCheck() {}

    static List<Integer> speeds(Checklist plan) {
        if (!plan.bauds.isEmpty()) {
            return plan.bauds;
        }
        int top = plan.board.baud().orElse(USUAL[USUAL.length - 1]);
        return IntStream.concat(IntStream.of(USUAL).filter(baud -> baud < top), IntStream.of(top))
                .boxed()
                .toList();
    }

    static boolean isRequired(Checklist plan) {
        return !plan.bauds.isEmpty();
    }

    static Finding run(Controller board, int baud, boolean required) {
        int working = board.line().baud();
        if (!board.isUart() || (baud != working && !board.info().version().isAiroc())) {
            String reason = board.isUart() ? "only an AIROC chip can change its speed" : "the port has no UART";
            return required ? Finding.fail(reason) : Finding.skip(reason);
        }
        try {
            if (baud != working) {
                board.changeBaud(baud);
            }
        } catch (ControllerException e) {
            boolean declined = e.getCause() instanceof ControllerException why
                    && why.kind() == ControllerException.Kind.UNSUPPORTED;
            if (required || !declined) {
                throw e;
            }
            return new Finding(Verdict.WARN, String.valueOf(e.getMessage()));
        }
        Finding finding;
        try {
            finding = load(board);
        } catch (BluetoothException e) {
            finding = Finding.fail(String.valueOf(e.getMessage()));
        }
        try {
            if (baud != working) {
                board.changeBaud(working);
            }
        } catch (BluetoothException e) {
            return finding.verdict() == Verdict.FAIL ? finding : Finding.fail("on the way back: " + e.getMessage());
        }
        return finding;
    }

    private static Finding load(Controller board) {
        boolean echo =
                board.info().supports(Opcode.WRITE_LOCAL_NAME) && board.info().supports(Opcode.READ_LOCAL_NAME);
        Opcode read = echo ? Opcode.READ_LOCAL_NAME : Opcode.READ_LOCAL_SUPPORTED_COMMANDS;
        long bytesBefore = bytes(board);
        long junkBefore = board.metric(HciMetric.JUNK_BYTES);
        long repairedBefore = repairedFrames(board);
        byte[] original = BoardChecks.execute(board, read).rest();
        SplittableRandom random = new SplittableRandom(board.line().baud());
        long end = board.timebase().nanoTime() + LOAD_TIME.toNanos();
        int exchanges = 0;
        int damaged = 0;
        for (; exchanges < LEAST_EXCHANGES || board.timebase().nanoTime() < end; exchanges++) {
            byte[] expected = echo ? name(random) : original;
            if (echo) {
                BoardChecks.execute(board, Opcode.WRITE_LOCAL_NAME, expected);
            }
            damaged += Arrays.equals(BoardChecks.execute(board, read).rest(), expected) ? 0 : 1;
        }
        if (echo) {
            BoardChecks.execute(board, Opcode.WRITE_LOCAL_NAME, Arrays.copyOf(original, NAME_SIZE));
        }
        long junk = board.metric(HciMetric.JUNK_BYTES) - junkBefore;
        List<String> warnings = new ArrayList<>();
        if (junk > 0) {
            warnings.add(junk + " stray bytes came between packets");
        }
        long repairedFrames = repairedFrames(board) - repairedBefore;
        if (repairedFrames > 0) {
            warnings.add("H5 had to drop or repeat " + repairedFrames + " frames");
        }
        return Finding.of(
                (bytes(board) - bytesBefore) + " bytes in " + exchanges + " exchanges, none damaged",
                damaged == 0
                        ? List.of()
                        : List.of(damaged + " of " + exchanges + " exchanges came back changed: check the cable, the"
                                + " ground wire and RTS/CTS, or stay below this speed"),
                warnings);
    }

    /** Valid UTF-8 that fills the field. Two-byte characters bring high bits, and DB, which H5 must escape. */
    private static byte[] name(SplittableRandom random) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < NAME_SIZE / 4; i++) {
            text.append((char) random.nextInt(1, 0x80))
                    .append((char) random.nextInt(1, 0x80))
                    .append((char) random.nextInt(0x80, 0x800));
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    private static long repairedFrames(Controller board) {
        return board.metric(HciMetric.H5_BAD_FRAMES) + board.metric(HciMetric.H5_RETRANSMISSIONS);
    }

    private static long bytes(Controller board) {
        return board.metric(HciMetric.BYTES_READ) + board.metric(HciMetric.BYTES_WRITTEN);
    }
}
