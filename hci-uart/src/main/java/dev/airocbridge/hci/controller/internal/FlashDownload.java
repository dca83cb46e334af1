package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashLayout;
import dev.airocbridge.hci.airoc.FlashReport;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.airoc.internal.BootCheck;
import dev.airocbridge.hci.airoc.internal.FactoryBackup;
import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/** Programs flash through a minidriver. Blocks. */
public final class FlashDownload {
    private final HciEngine engine;
    private final FlashJob job;
    private final Download download;
    private final Download.Target target;
    private final FlashPlan plan;
    private final BootCheck bootCheck;
    private final Minidriver minidriver;
    private final List<String> warnings = new ArrayList<>();

    private record Report(
            Optional<Identity> chip,
            List<Chip> chips,
            int baud,
            List<Segment> written,
            boolean mayNotBoot,
            Optional<Path> factoryBackup,
            Map<Phase, Duration> phases,
            List<String> warnings)
            implements FlashReport {}

    /** Finds the chip, and refuses an image that does not suit it. */
    private FlashDownload(HciEngine engine, ControllerOptions options, FlashJob job) {
        this.engine = engine;
        this.job = job;
        this.download = new Download(engine, options);
        this.target = download.find();
        this.plan = FlashPlan.of(job, target.chips());
        this.bootCheck = BootCheck.of(job, plan, warnings::add);
        this.minidriver = new Minidriver(engine, options, download, plan.writeSize());
    }

    public static FlashReport run(HciEngine engine, ControllerOptions options, FlashJob job) {
        return new FlashDownload(engine, options, job).run();
    }

    private FlashReport run() {
        Optional<Path> backup = prepare();
        program();
        int baud = engine.settings().baud();
        download.begin(Phase.RESTART, 0);
        if (!minidriver.reboot(plan.hasApplication() && !bootCheck.mayNotBoot())) {
            warnings.add("the chip did not confirm its reboot; reset the board.");
        }
        return new Report(
                target.identity(),
                target.chips(),
                baud,
                plan.segments(),
                bootCheck.mayNotBoot(),
                backup,
                download.finish(),
                List.copyOf(warnings));
    }

    /** Does the steps that leave the flash unchanged, and returns the file in which the factory section was saved. */
    private Optional<Path> prepare() {
        try {
            minidriver.start(job.minidriver(), plan.segments().get(0).address(), warnings);
            bootCheck.checkChip(minidriver::peek);
            return job.backupDirectory().filter(any -> plan.replacesFactory()).flatMap(this::saveFactory);
        } catch (RuntimeException e) {
            minidriver.leave(List.of());
            throw e instanceof CancellationException
                    ? new CancellationException("interrupted; the flash is untouched"
                            + download.adviceAfterReboot()
                                    .map(advice -> ", and " + advice)
                                    .orElse("."))
                    : e;
        }
    }

    private Optional<Path> saveFactory(Path directory) {
        if (plan.layout().isEmpty()) {
            warnings.add("the place of this chip's factory section is not known, so it was not saved.");
            return Optional.empty();
        }
        FlashLayout layout = plan.layout().get();
        Segment section = minidriver.read(Phase.BACKUP, layout.base(), layout.factorySize());
        Optional<Path> file = FactoryBackup.save(directory, target.chips(), section);
        file.ifPresent(job.backupListener());
        return file;
    }

    private void program() {
        // A damaged header keeps the ROM from running half an application: it goes to download mode instead.
        List<Command> spoilHeader = bootCheck.applicationHeader().stream()
                .mapToObj(address -> VendorCommands.writeRam(address, new byte[1]))
                .toList();
        try {
            if (job.factory() == FlashJob.Factory.ERASE_CHIP) {
                minidriver.eraseChip();
            }
            minidriver.write(job.image().name(), plan.segments());
            verify();
        } catch (CancellationException e) {
            minidriver.leave(spoilHeader);
            throw new CancellationException("interrupted, so the flash may be partly written. Flash it again.");
        } catch (RuntimeException e) {
            minidriver.stay(spoilHeader);
            throw e;
        }
    }

    private void verify() {
        long total = plan.segments().stream().mapToLong(Segment::size).sum();
        long done = 0;
        download.begin(Phase.VERIFY, total);
        for (Segment segment : plan.segments()) {
            long crc = minidriver.crc(segment);
            if (crc != segment.crc32()) {
                throw new BluetoothException("the flash at " + segment + ", has CRC " + VendorCommands.hex(crc)
                        + " and not " + VendorCommands.hex(segment.crc32()) + ", so the chip was not rebooted. Flash it"
                        + " again, at a lower baud rate; if that fails too, the flash may be worn.");
            }
            done += segment.size();
            download.report(done, total);
        }
    }
}
