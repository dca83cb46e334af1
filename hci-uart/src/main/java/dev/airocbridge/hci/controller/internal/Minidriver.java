package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.airoc.internal.ChipQueries;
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
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Interrupts;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * The program in RAM through which flash is read and written, from its download to the reboot that ends it. Blocks.
 *
 * <p>Any command that it does not know ends it, Reset included. The next program cannot tell it from a fresh loader,
 * which takes nothing before Reset, so it is not left running.
 */
final class Minidriver {
    /** Until the minidriver has started, the ROM could answer in its place. */
    private static final Duration HAND_OVER = Duration.ofMillis(10);
    /** The longest that any module's own flashing tool allows. */
    private static final Duration ERASE_TIME = Duration.ofMinutes(2);

    private static final Duration CRC_TIME = Duration.ofSeconds(10);
    private static final Duration PROOF_TIME = Duration.ofSeconds(1);

    private final HciEngine engine;
    private final ControllerOptions options;
    private final Download download;
    private final TimeSource time;
    private final int chunk;
    private final int foundAt;
    private boolean running;

    /** @param chunk the most bytes that one command reads or writes */
    Minidriver(HciEngine engine, ControllerOptions options, Download download, int chunk) {
        this.engine = engine;
        this.options = options;
        this.download = download;
        this.time = engine.loop().time();
        this.chunk = chunk;
        this.foundAt = engine.settings().baud();
    }

    /**
     * Loads and launches the file, and goes to the working speed.
     *
     * @param flash any address in the flash
     */
    void start(HexImage file, long flash, List<String> warnings) {
        // The CYW20819's file turns live patches off in mid-way, before it overwrites their code.
        List<RecordWriter.Item> records = writes(file.segmentsInFileOrder());
        download.begin(Phase.MINIDRIVER, 0);
        download.startMinidriver(records.get(0).address());
        download.write(Phase.MINIDRIVER, file.name(), records);
        running = true;
        execute(VendorCommands.launchRam(file.entry()));
        time.sleep(HAND_OVER);
        Command question = VendorCommands.readRam(flash, 4).withTimeout(ChipFinder.REPLY_TIME);
        if (!download.answersBy(question, time.deadline(options.bootTimeout())) || !answersVerifyCrc(flash)) {
            throw gone(file, "did not start. Check that it is for this chip");
        }
        if (options.baud().isPresent() && engine.channel().isUart()) {
            download.begin(Phase.BAUD, 0);
            BaudSwitch.toWorkingSpeed(engine, options, question, warnings);
            if (!answersVerifyCrc(flash)) {
                throw gone(file, "was lost in the change of speed. Try a lower baud rate");
            }
        }
    }

    private ControllerException gone(HexImage file, String how) {
        running = false;
        return new ControllerException(
                Kind.SILENT,
                "the minidriver " + Text.printable(file.name()) + " " + how
                        + "; the flash is untouched. If 'airoc probe'"
                        + " no longer finds the chip, put the board into download mode again.");
    }

    /** Whether the minidriver is running. The ROM answers Read RAM too, but not Verify CRC. */
    private boolean answersVerifyCrc(long flash) {
        return ChipQueries.ask(engine::send, VendorCommands.verifyCrc(flash, 4).withTimeout(PROOF_TIME))
                .filter(Reply::isSuccess)
                .isPresent();
    }

    /** Reads a range as a phase of its own, and has the chip confirm the copy by CRC. */
    Segment read(Phase phase, long address, int length) {
        download.begin(phase, length);
        ByteWriter all = new ByteWriter();
        while (all.size() < length) {
            all.bytes(peek(address + all.size(), Math.min(chunk, length - all.size())));
            download.reportThrottled(all.size(), length);
        }
        Segment copy = Segment.of(address, all.toArray());
        if (crc(copy) != copy.crc32()) {
            throw new BluetoothException("what was read from the flash at " + copy + ", does not have the CRC that the"
                    + " chip gives. The flash is untouched; try a lower baud rate.");
        }
        return copy;
    }

    byte[] peek(long address, int count) {
        return new ByteReader(execute(VendorCommands.readRam(address, count)).returnParameters()).bytes(count);
    }

    void eraseChip() {
        download.begin(Phase.ERASE, 0);
        execute(VendorCommands.chipErase().withTimeout(ERASE_TIME));
    }

    void write(String fileName, List<Segment> segments) {
        download.write(Phase.WRITE, fileName, writes(segments));
    }

    /** The CRC-32 of what the flash holds in the segment's place. */
    long crc(Segment segment) {
        Reply reply = execute(
                VendorCommands.verifyCrc(segment.address(), segment.size()).withTimeout(CRC_TIME));
        return Integer.toUnsignedLong(new ByteReader(reply.returnParameters()).i32());
    }

    /**
     * Reboots the chip, and returns whether it confirmed that.
     *
     * @param boots whether the chip is expected to start an application, which must then be left alone
     */
    boolean reboot(boolean boots) {
        running = false;
        return boots ? download.reboot() : download.rebootAndReset(foundAt);
    }

    /** Ends the minidriver, if it runs, with these commands first. It never fails, and waits out an interrupt. */
    void leave(List<Command> lastCommands) {
        if (!running || engine.fault().isPresent()) {
            return;
        }
        try {
            Interrupts.waitOut(() -> time.sleep(HAND_OVER.multipliedBy(2))); // it may only just have been launched
            if (lastCommands.stream().allMatch(download::confirms)) {
                reboot(false);
            }
        } catch (BluetoothException e) {
            LoggerFactory.getLogger(Minidriver.class)
                    .debug("{}: lost at its reboot: {}", engine.name(), e.getMessage());
        }
    }

    /** Like {@link #leave}, but the chip is not rebooted: it only returns to the speed at which it was found. */
    void stay(List<Command> lastCommands) {
        lastCommands.forEach(download::confirms);
        BaudSwitch.leaveAt(engine, foundAt);
    }

    private Reply execute(Command command) {
        return engine.execute(command).await();
    }

    private List<RecordWriter.Item> writes(List<Segment> segments) {
        List<RecordWriter.Item> records = new ArrayList<>();
        for (Segment segment : segments) {
            for (long at = segment.address(); at < segment.end(); at += chunk) {
                Segment part = segment.slice(at, at + chunk);
                records.add(new RecordWriter.Item(
                        records.size() + 1, at, part.size(), VendorCommands.writeRam(at, part.data())));
            }
        }
        return records;
    }
}
