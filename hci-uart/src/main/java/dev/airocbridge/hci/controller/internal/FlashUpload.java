package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.FlashCopy;
import dev.airocbridge.hci.airoc.FlashLayout;
import dev.airocbridge.hci.airoc.FlashRead;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Copies flash to the host through a minidriver. Blocks. */
public final class FlashUpload {
    private record Copy(List<Chip> chips, int baud, Segment content, Map<Phase, Duration> phases, List<String> warnings)
            implements FlashCopy {}

    private record Range(long from, int length) {}

    private FlashUpload() {}

    public static FlashCopy run(HciEngine engine, ControllerOptions options, FlashRead job) {
        Download download = new Download(engine, options);
        List<Chip> chips = download.find().chips();
        List<String> warnings = new ArrayList<>();
        Optional<FlashLayout> layout = chips.stream().findFirst().flatMap(Chip::flash);
        Range range = layout.isPresent() ? within(layout.get(), job, warnings) : asGiven(job, chips);
        Minidriver minidriver = new Minidriver(engine, options, download, FlashPlan.SAFE_WRITE_SIZE);
        try {
            minidriver.start(job.minidriver(), range.from(), warnings);
            Segment content = minidriver.read(Phase.READ, range.from(), range.length());
            int baud = engine.settings().baud();
            Map<Phase, Duration> phases = download.finish();
            minidriver.leave(List.of());
            download.adviceAfterReboot().ifPresent(warnings::add);
            return new Copy(chips, baud, content, phases, List.copyOf(warnings));
        } catch (RuntimeException e) {
            minidriver.leave(List.of());
            throw e;
        }
    }

    private static Range within(FlashLayout flash, FlashRead job, List<String> warnings) {
        long from = job.from().orElse(flash.base());
        long length = job.length().isPresent() ? job.length().getAsInt() : flash.base() + flash.size() - from;
        if (length <= 0 || !flash.fits(from, (int) Math.min(length, Integer.MAX_VALUE))) {
            throw new IllegalArgumentException(
                    "the range from " + VendorCommands.hex(from) + " is not all in this" + " chip's flash, which has "
                            + flash.size() + " bytes at " + VendorCommands.hex(flash.base()) + ".");
        }
        if (job.length().isEmpty() && !flash.isOnChip()) {
            warnings.add("the size of an external flash depends on the board, and was taken as " + flash.size()
                    + " bytes. Give --length if it has more. In Java: FlashRead.withLength.");
        }
        return new Range(from, (int) length);
    }

    private static Range asGiven(FlashRead job, List<Chip> chips) {
        if (job.from().isEmpty() || job.length().isEmpty()) {
            throw new BluetoothException("no flash is known of " + (chips.isEmpty() ? "this chip" : "a " + chips.get(0))
                    + ". If it has one, give --from and --length. In Java: FlashRead.withFrom.");
        }
        return new Range(job.from().getAsLong(), job.length().getAsInt());
    }
}
