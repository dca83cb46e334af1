package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.framing.H5Framing;
import dev.airocbridge.emulator.internal.hci.Breaches;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.line.Receiver;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.emulator.internal.radio.Air;
import dev.airocbridge.emulator.internal.radio.Antenna;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * One emulated chip. HCI Reset ends its radio's work. A restart also clears its rate, transport and written address.
 * Only a restart that applies a patch keeps its RAM.
 */
public final class Device {
    private static final int HARDWARE_ERROR = 0x10;
    private static final byte[] UART_ERROR_DETAIL = {0x1B, 0x04, 0x01, 0x00, 0x00, 0x79, 0x01, 0x00};

    final Setup setup;
    final Profile profile;

    private final Air air;
    private final Antenna antenna;
    private final Uart uart;
    private final HostInterface host;
    private final Storage storage;
    private final SplittableRandom random;
    private final CommandFaults commandFaults;
    private final CommandHistory commands = new CommandHistory();

    private BootMode mode = BootMode.OFF;
    private boolean patched;
    private int restarts;
    private long deafUntil;
    private Program program = Program.NONE;
    private VendorSettings settings;
    private Loader loader;
    private @Nullable Minidriver minidriver;
    private Station station;
    private CommandTable table;

    /** What a chip is connected to: the air, its antenna, its UART, and the board's record of breaches. */
    public record Wiring(Air air, Antenna antenna, Uart uart, Breaches breaches, SplittableRandom random) {}

    public Device(Wiring wiring, Setup setup, Address address) {
        this.air = wiring.air;
        this.antenna = wiring.antenna;
        this.uart = wiring.uart;
        this.random = wiring.random;
        this.setup = setup;
        this.profile = Profile.of(setup.chip());
        this.host = new HostInterface(uart, wiring.breaches);
        this.storage = new Storage(profile, address);
        this.commandFaults = new CommandFaults(random.split());
        this.settings = new VendorSettings(this, address);
        this.loader = new Loader(this);
        this.station = newStation();
        this.table = new CommandTable(host);
        powerUp();
    }

    public Address address() {
        return settings.address;
    }

    public BootMode mode() {
        return mode;
    }

    public boolean isPatched() {
        return patched;
    }

    public Station station() {
        return station;
    }

    public Storage storage() {
        return storage;
    }

    public Uart uart() {
        return uart;
    }

    public HostInterface host() {
        return host;
    }

    public CommandTable table() {
        return table;
    }

    public CommandFaults commandFaults() {
        return commandFaults;
    }

    public List<Integer> commands() {
        return commands.opcodes();
    }

    public void powerUp() {
        restart(stored(), 0);
    }

    public void powerOff() {
        restart(BootMode.OFF, 0);
    }

    public void restart(BootMode next, long deafness) {
        storage.clearRam();
        patched = false;
        boot(next, setup.baudIn(next), deafness, false);
    }

    public void crash(long deafness) {
        boolean wasOnH5 = isOnH5();
        restart(uart.isPlugged() ? stored() : BootMode.OFF, deafness);
        later(deafness, () -> {
            if (wasOnH5 && program instanceof HostLine line) {
                line.announce();
            }
        });
    }

    /** The application, unless there is none or it has crashed or is restarting. */
    public Optional<Firmware> firmware() {
        return program instanceof Firmware running ? Optional.of(running) : Optional.empty();
    }

    /** Restarts the application, as the watchdog would, once what has been sent has left the UART. */
    public void restartApplication() {
        restart(mode, uart.outbound().idleFrom() - uart.timeline().now() + WicedApplication.START_TIME);
    }

    public void hardwareError() {
        host.event(HARDWARE_ERROR, new ByteWriter().u8(0));
        host.event(HostInterface.VENDOR, new ByteWriter().bytes(UART_ERROR_DETAIL));
    }

    public void xoff(long nanos) {
        H5Framing link = h5();
        if (link == null || !link.xoff(nanos)) {
            throw new IllegalStateException("XOFF needs an H5 link with out-of-frame flow control");
        }
    }

    /** Runs the task after that time, unless the chip restarts first. */
    public void later(long nanos, Runnable task) {
        int life = restarts;
        uart.timeline()
                .alarm(() -> {
                    if (restarts == life) {
                        task.run();
                    }
                })
                .after(nanos);
    }

    public void execute(int opcode, byte[] parameters) {
        if (minidriver != null) {
            minidriver.execute(opcode, parameters);
        } else if (mode == BootMode.HCI) {
            table.execute(opcode, parameters);
        } else {
            loader.execute(table, opcode, parameters);
        }
    }

    VendorSettings settings() {
        return settings;
    }

    boolean has(Defect defect) {
        return antenna.defects.contains(defect);
    }

    boolean isOnH5() {
        return h5() != null;
    }

    boolean takesPatch() {
        return !isOnH5() && (mode == BootMode.DOWNLOAD || !profile.bootloader().patchesInDownloadModeOnly());
    }

    void sleepAfter(long nanos) {
        H5Framing link = h5();
        if (link != null) {
            link.sleepAfter(nanos);
        }
    }

    void applyPatch(boolean works) {
        patched |= works;
        boot(BootMode.HCI, LineSettings.DEFAULT.baud(), launchTime(), true);
    }

    void reboot() {
        restart(stored(), launchTime());
    }

    /** Leaves the controller for the ROM's loader, at the same rate. */
    void enterLoader() {
        if (mode == BootMode.HCI) {
            mode = BootMode.DOWNLOAD;
            reset();
            if (profile.bootloader().memoryOnly()) {
                program.stop();
                program = new LoaderLine(this, loader::strayByte);
            }
        }
    }

    void startMinidriver(Profile.Flash flash) {
        enterLoader();
        deafUntil = uart.outbound().idleFrom() + (setup.capabilities().paced() ? Minidriver.START_TIME : 0);
        minidriver = new Minidriver(this, flash);
        program.stop();
        program = new LoaderLine(this, this::reboot);
    }

    /** The chip neither hears nor says anything until it restarts. */
    void hang() {
        program.stop();
        program = Program.NONE;
        host.use(null);
        uart.inbound().listen(Receiver.DEAF);
    }

    boolean isDeaf() {
        return uart.timeline().now() < deafUntil;
    }

    /** What the chip boots into. The emulator cannot run an image, so it treats any bootable one as HCI firmware. */
    private BootMode stored() {
        if (!storage.wasApplicationErased()) {
            return setup.bootMode();
        }
        return storage.canBoot() ? BootMode.HCI : BootMode.DOWNLOAD;
    }

    void packet(byte[] bytes, int length) {
        if (isDeaf()) {
            return;
        }
        switch (bytes[0]) {
            case Framing.COMMAND -> command(Arrays.copyOf(bytes, length));
            case Framing.ACL -> station.acl(bytes, length);
            default -> host.breach("a packet of type " + bytes[0] + " was sent with no link for it");
        }
    }

    void reset() {
        station.stop();
        host.reset();
        station = newStation();
        table = new CommandTable(host);
        loader.register(table);
        if (mode == BootMode.DOWNLOAD && profile.bootloader().memoryOnly()) {
            return;
        }
        table.on(Op.RESET, call -> reset());
        identity().register(table);
        if (mode == BootMode.HCI) {
            registerController();
        } else if (profile.flash() != null) {
            settings.registerBaud(table);
        }
    }

    private void registerController() {
        host.register(table);
        station.register(table);
        settings.register(table);
        table.on(Op.READ_LOCAL_SUPPORTED_COMMANDS, call -> call.out().bytes(table.supportedCommands()));
    }

    private void command(byte[] packet) {
        int opcode = Bytes.u16(packet, 1);
        byte[] parameters = Arrays.copyOfRange(packet, 4, packet.length);
        commands.add(opcode);
        host.spendCommandCredit(packet);
        if (commandFaults.applyFault(opcode, parameters)) {
            host.excuseBreaches();
        } else {
            execute(opcode, parameters);
        }
    }

    private void boot(BootMode next, int baud, long deafness, boolean afterPatch) {
        restarts++;
        commandFaults.endHang();
        hang();
        minidriver = null;
        uart.restart(baud, next != BootMode.OFF);
        mode = next;
        settings = new VendorSettings(
                this,
                Objects.requireNonNullElse(storage.factoryAddress(), identity().defaultAddress()));
        loader = new Loader(this);
        reset();
        if (deafness == 0) {
            program = start(afterPatch);
        } else {
            later(deafness, () -> program = start(afterPatch));
        }
    }

    private Program start(boolean afterPatch) {
        return switch (mode) {
            case HCI -> new HostLine(this, setup.h5(), afterPatch);
            case DOWNLOAD -> {
                uart.startAutobaud(profile.bootloader().highestAutobaud());
                yield profile.bootloader().memoryOnly()
                        ? new LoaderLine(this, loader::strayByte)
                        : new HostLine(this, null, true);
            }
            case APPLICATION, APPLICATION_WITH_HCI -> new WicedApplication(this);
            case CONSOLE -> new LogPort(this);
            case NOISE -> Chatter.noise(uart, random);
            case OFF -> Program.NONE;
        };
    }

    /** How long the chip hears nothing after Launch RAM. The configured time starts when the reply has left. */
    private long launchTime() {
        return uart.outbound().idleFrom() - uart.timeline().now() + setup.launchDeafness();
    }

    private Station newStation() {
        return new Station(
                air, antenna, identity().applyTo(setup.capabilities()), host, this::address, settings.localName);
    }

    Identity identity() {
        return new Identity(profile.rom(), patched, setup.patchedBuild());
    }

    private @Nullable H5Framing h5() {
        return program instanceof HostLine line ? line.h5() : null;
    }
}
