package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/** Programs flash through a minidriver. Blocks. */
public final class FlashDownload {
    /** Until the minidriver has started, the ROM could answer in its place. */
    private static final Duration HAND_OVER = Duration.ofMillis(10);
    /** The longest that any module's own flashing tool allows. */
    private static final Duration ERASE_TIME = Duration.ofMinutes(2);

    private static final Duration CRC_TIME = Duration.ofSeconds(10);
    private static final Duration REBOOT_REPLY_TIME = Duration.ofMillis(300);

    private final HciEngine engine;
    private final ControllerOptions options;
    private final FlashJob job;
    private final Download download;

    private record Report(
            Optional<Identity> chip,
            int baud,
            List<Segment> written,
            Map<Phase, Duration> phases,
            List<String> warnings)
            implements FlashReport {}

    private FlashDownload(HciEngine engine, ControllerOptions options, FlashJob job) {
        this.engine = engine;
        this.options = options;
        this.job = job;
        this.download = new Download(engine, options);
    }

    public static FlashReport run(HciEngine engine, ControllerOptions options, FlashJob job) {
        return new FlashDownload(engine, options, job).run();
    }

    private FlashReport run() {
        Optional<Identity> chip = download.find();
        FlashPlan plan = FlashPlan.of(job, chip.map(Identity::chips).orElse(List.of()));
        List<String> warnings = new ArrayList<>(plan.warnings());
        int foundAt = engine.settings().baud();
        // A minidriver knows few commands, and reading the flash is a harmless one.
        Command question = VendorCommands.readRam(plan.segments().get(0).address(), 4);
        startMinidriver(plan.writeSize(), question);
        try {
            if (options.baud().isPresent() && engine.channel().isUart()) {
                download.begin(Phase.BAUD, 0);
                BaudSwitch.toWorkingSpeed(engine, options, question.withTimeout(ChipFinder.REPLY_TIME), warnings);
            }
            if (job.factory() == FlashJob.Factory.ERASE_CHIP) {
                download.begin(Phase.ERASE, 0);
                execute(VendorCommands.chipErase().withTimeout(ERASE_TIME));
            }
            download.write(Phase.WRITE, job.image().name(), writes(plan.segments(), plan.writeSize()));
            verify(plan.segments());
        } catch (RuntimeException e) {
            BaudSwitch.leaveAt(engine, foundAt);
            throw e instanceof CancellationException
                    ? new CancellationException(
                            "interrupted, so the flash may be partly written. Flash it again from download mode.")
                    : e;
        }
        download.begin(Phase.RESTART, 0);
        if (ChipQueries.ask(engine::send, VendorCommands.launchRam(0).withTimeout(REBOOT_REPLY_TIME))
                .filter(Reply::isSuccess)
                .isEmpty()) {
            warnings.add("the chip did not confirm its reboot; reset the board.");
        }
        return new Report(chip, engine.settings().baud(), plan.segments(), download.finish(), List.copyOf(warnings));
    }

    private void startMinidriver(int writeSize, Command question) {
        HexImage minidriver = job.minidriver();
        List<RecordWriter.Item> records = writes(minidriver.segments(), writeSize);
        records.add(new RecordWriter.Item(
                records.size() + 1, minidriver.entry(), 0, VendorCommands.launchRam(minidriver.entry())));
        download.begin(Phase.MINIDRIVER, 0);
        download.startMinidriver(records.get(0).address());
        download.write(Phase.MINIDRIVER, minidriver.name(), records);
        TimeSource time = engine.loop().time();
        time.sleep(HAND_OVER);
        if (!download.answersBy(question, time.deadline(options.bootTimeout()))) {
            throw new ControllerException(
                    Kind.SILENT,
                    "the minidriver " + Text.printable(minidriver.name()) + " did not start. Each chip needs its own;"
                            + " the flash is untouched. Put the board into download mode again.");
        }
    }

    private void verify(List<Segment> segments) {
        long total = segments.stream().mapToLong(Segment::size).sum();
        long done = 0;
        download.begin(Phase.VERIFY, total);
        for (Segment segment : segments) {
            Reply reply = execute(
                    VendorCommands.verifyCrc(segment.address(), segment.size()).withTimeout(CRC_TIME));
            long crc = Integer.toUnsignedLong(new ByteReader(reply.returnParameters()).i32());
            if (crc != segment.crc32()) {
                throw new BluetoothException("the flash at " + segment + ", has CRC " + VendorCommands.hex(crc)
                        + " and not " + VendorCommands.hex(segment.crc32()) + ", so the chip was not rebooted. Flash it"
                        + " again from download mode, at a lower baud rate; if that fails too, the flash may be worn.");
            }
            done += segment.size();
            download.report(done, total);
        }
    }

    private Reply execute(Command command) {
        return engine.execute(command).await();
    }

    private static List<RecordWriter.Item> writes(List<Segment> segments, int writeSize) {
        List<RecordWriter.Item> records = new ArrayList<>();
        for (Segment segment : segments) {
            for (long at = segment.address(); at < segment.end(); at += writeSize) {
                Segment part = segment.slice(at, at + writeSize);
                records.add(new RecordWriter.Item(
                        records.size() + 1, at, part.size(), VendorCommands.writeRam(at, part.data())));
            }
        }
        return records;
    }
}
