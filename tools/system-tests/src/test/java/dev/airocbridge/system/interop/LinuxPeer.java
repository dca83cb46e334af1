package dev.airocbridge.system.interop;

import static dev.airocbridge.system.interop.Workspace.io;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/**
 * Linux and BlueZ in a QEMU guest, by way of the {@code linux-peer} script. One boot serves any number of commands.
 * The guest's hci0 starts powered off. It needs root on Debian, and installs what is missing. For one thread.
 */
public final class LinuxPeer implements AutoCloseable {
    private static final String SCRIPT = Workspace.script("linux-peer").toString();
    private static boolean prepared;

    private final Path out = Workspace.newFolder("linux");
    private final Program guest;
    private final String address;
    private int jobs;

    private LinuxPeer(int controllers, List<String> options) {
        prepare();
        List<String> command = new ArrayList<>(List.of(SCRIPT, "--input", "--timeout", "900", "--out", out.toString()));
        for (int n = 0; n < controllers; n++) {
            command.addAll(List.of("--controller", controller(n).toString()));
        }
        command.addAll(options);
        command.add(Workspace.script("jobs.sh").toString());
        guest = Program.start(new ProcessBuilder(command));
        try {
            address = guest.await("^ready (\\S*)\\n").group(1);
            for (int n = 0; n < controllers; n++) {
                Path link = controller(n);
                Workspace.await(() -> Files.exists(link), () -> "no " + link + " from " + guest);
            }
        } catch (RuntimeException | AssertionError e) {
            guest.close();
            throw e;
        }
    }

    /** Boots a guest whose btvirt offers H4 controllers on ptys here. Linux is one more device on that radio. */
    public static LinuxPeer withControllers(int count, String... options) {
        return new LinuxPeer(count, List.of(options));
    }

    /**
     * Boots a guest that is the host of the controller on this pty or Unix socket.
     *
     * @param protocol {@code h4}, {@code 3wire}, {@code bcm}, or {@code none} to attach {@code $UART} yourself
     */
    public static LinuxPeer onSerial(Path port, String protocol, String... options) {
        List<String> all = new ArrayList<>(List.of("--serial", port.toString(), "--proto", protocol));
        all.addAll(List.of(options));
        return new LinuxPeer(0, all);
    }

    /** Boots a guest in which this pty is behind an FTDI adapter, as {@code /dev/ttyUSB0}. It has no hci0. */
    public static LinuxPeer withUsbAdapter(Path port) {
        return new LinuxPeer(0, List.of("--usb", port.toString()));
    }

    /** Installs QEMU, BlueZ (also for use on this machine) and tshark, and fills the cache, unless that is done. */
    public static synchronized void prepare() {
        if (!prepared) {
            Workspace.prepare("linux-peer");
            prepared = true;
        }
    }

    /** The pty of a btvirt controller, counting from 0. */
    public Path controller(int n) {
        return out.resolve("controller" + n);
    }

    /** The public address of that controller. */
    public String controllerAddress(int n) {
        return String.format("00:AA:01:%02X:00:42", n);
    }

    /** The address of the guest's hci0; empty if none was attached. */
    public String address() {
        return address;
    }

    /** The folder that is {@code /out} in the guest. The guest may not see other files that change after its boot. */
    public Path out() {
        return out;
    }

    /** What hci0 sent and received. It is complete after {@link #close()}. */
    public Path capture() {
        return out.resolve("linux.btsnoop");
    }

    /** Runs a script with {@code bash -e} and no input, demands status 0, and returns its output. */
    public String run(String script) {
        return new Job(script, "closed").awaitSuccess();
    }

    /** Starts a script with {@code bash -e}. The output of its programs is line-buffered. */
    public Program start(String script) {
        return new Job(script, "open");
    }

    /** Starts D-Bus and bluetoothd, which powers hci0 on. With {@code leOnly}, dual-mode devices pair over LE. */
    public void startBluetoothd(boolean leOnly) {
        // One EATT bearer: with two, Linux mixes up the channels that it asked for.
        run("sed -i -e 's/^#Channels.*/Channels = 2/' -e 's/^#\\?ControllerMode.*/ControllerMode = "
                + (leOnly ? "le" : "dual") + "/' /etc/bluetooth/main.conf\nstart-bluetoothd");
    }

    @Override
    public void close() {
        try (guest) {
            if (guest.status().isEmpty()) {
                guest.send("quit").awaitSuccess();
            }
        }
    }

    private final class Job extends Program {
        private final int id = jobs++;

        Job(String script, String input) {
            super("(guest) " + script, out.resolve("job" + jobs + ".log"));
            io(() -> Files.writeString(out.resolve("job" + id + ".sh"), script));
            guest.send("start " + id + " " + input);
        }

        @Override
        public Program send(String line) {
            line.lines().forEach(part -> guest.send("type " + id + " " + part));
            return this;
        }

        @Override
        OptionalInt status() {
            Path file = out.resolve("job" + id + ".status");
            String text = Files.exists(file) ? io(() -> Files.readString(file)) : "";
            return text.endsWith("\n") ? OptionalInt.of(Integer.parseInt(text.strip())) : guestGone();
        }

        private OptionalInt guestGone() {
            return guest.status().isPresent() ? OptionalInt.of(-1) : OptionalInt.empty();
        }

        @Override
        public void close() {
            if (status().isEmpty()) {
                guest.send("stop " + id);
                awaitExit();
            }
        }
    }
}
